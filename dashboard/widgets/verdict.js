function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), {className})
  made.append(...children)
  return made
}

export function render({model}) {
  const box = element("div", "verdict-box")
  const fold = element("details", "text")  // Kept, so that it stays open while the sliders move.
  const paragraphs = (lines) => lines.map((line) => element("p", "", line))
  const figure = ([label, value, unit, title]) =>
    element("div", "", Object.assign(element("dt", "", label), {title}), element("dd", "", `${value} `, element("small", "", unit)))
  const draw = () => {
    const {answer, figures, details, warnings, fold_label, folded} = model.verdict
    const parts = answer ? [element("p", "answer", answer), element("dl", "", ...figures.map(figure))] : []
    fold.hidden = !folded.length
    fold.replaceChildren(element("summary", "", fold_label), ...paragraphs(folded))
    box.replaceChildren(
      element("div", "text verdict", ...parts, ...paragraphs(details)),
      element("div", "text note", ...paragraphs(warnings)),
      fold,
    )
  }
  model.on("verdict", draw)
  draw()
  return box
}
