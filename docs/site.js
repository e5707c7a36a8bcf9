// The search takes a leading dash to mean "without this word", so an option would never be found.
document.querySelector(".md-search__input").addEventListener("input", ({ target }) => {
  const words = target.value.replace(/(^|\s)--(?=\w)/g, "$1");
  if (words !== target.value) target.value = words;
});
