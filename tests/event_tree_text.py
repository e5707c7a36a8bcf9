"""Event trees as text, over events a, b and c, the house event h, and g = a or (h and b)."""

EVENTS = {"a": 0.1, "b": 0.2, "c": 0.35}
DATA = (
    '<define-fault-tree name="FT"><define-gate name="g"><or><event name="a"/>'
    '<and><event name="h"/><event name="b"/></and></or></define-gate>'
    '<define-gate name="fine"><nor><event name="a"/><event name="b"/></nor></define-gate>'
    '<define-house-event name="h"><constant value="false"/></define-house-event>'
    + "".join(
        f'<define-basic-event name="{name}"><float value="{p}"/></define-basic-event>'
        for name, p in EVENTS.items()
    )
    + "</define-fault-tree>"
)


def tag(kind, *children, **attributes):
    written = "".join(f' {k.replace("_", "-")}="{v}"' for k, v in attributes.items())
    return f"<{kind}{written}>{''.join(children)}</{kind}>"


def formula(name, holds=True):
    event = tag("event", name=name)
    return tag("collect-formula", event if holds else tag("not", event))


def factor(value):
    return tag("collect-expression", value if isinstance(value, str) else tag("float", value=value))


def house(state, **more):
    return tag("set-house-event", tag("constant", value=str(state).lower()), name="h", **more)


def end(name):
    return tag("sequence", name=name)


def fork(*paths, on="F"):
    paths = [tag("path", path, state=f"s{i}") for i, path in enumerate(paths)]
    return tag("fork", *paths, functional_event=on)


def tree(body, more="", name="T", initiator="I", sequences=("S", "R")):
    return (
        tag("define-initiating-event", name=initiator, event_tree=name) if initiator else ""
    ) + tag(
        "define-event-tree",
        *(tag("define-functional-event", name=event) for event in "FG"),
        *(tag("define-sequence", name=sequence) for sequence in sequences),
        more,
        tag("initial-state", body),
        name=name,
    )


def written(folder, *parts):
    path = folder / "model.xml"
    path.write_text(tag("opsa-mef", DATA, "\n", *parts))
    return path
