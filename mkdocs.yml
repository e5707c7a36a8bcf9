site_name: topevent
site_description: A fast, exact fault-tree engine
strict: true

nav:
  - Overview: index.md
  - Tutorial: tutorial.md
  - Guides:
      - A large tree: large-trees.md
      - A plant: plants.md
      - Over time and maintenance: over-time.md
      - Safety loops and dynamic gates: safety.md
      - FMEA: fmea.md
      - Variable orderings: orderings.md
      - A report to sign: report.md
  - Reference:
      - Commands: commands.md
      - Python: python.md
      - File formats: formats.md
      - Methods and limits: methods.md
      - Performance: performance.md
      - Architecture: architecture.md

# In a strict build, each warning is a failure.
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

# The site asks nothing of another host. So it has no web fonts, no repo_url, and no offline plugin,
# which loads a script from one. .ci/check_site.py checks this in a browser.
theme:
  name: material
  font: false
  features: [content.code.copy, navigation.footer, navigation.sections, search.highlight, toc.follow]
  palette:
    primary: blue grey
extra:
  generator: false
extra_css: [site.css]
extra_javascript: [site.js]

markdown_extensions:
  - tables
  - pymdownx.superfences
  - pymdownx.highlight
  - toc:
      permalink: true

hooks: [.ci/site_hooks.py]
watch: [python/topevent]

plugins:
  - search:
      separator: '[\s\-.,:()\[\]"]+'
  - mkdocstrings:
      handlers:
        python:
          paths: [python] # read as text, so the site builds with no compiled core
          options:
            extensions: [dataclasses, .ci/site_docstrings.py] # in this order
            docstring_section_style: list
            docstring_options: { warn_missing_types: false }
            filters: ["!^_"]
            heading_level: 3
            inherited_members: true
            line_length: 80
            merge_init_into_class: true
            separate_signature: true
            show_attribute_values: false
            show_bases: false
            show_labels: false
            show_object_full_path: true
            show_overloads: false
            show_root_heading: true
            show_source: false
