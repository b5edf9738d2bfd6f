export function render({model}) {
  const box = document.createElement("div")
  const draw = () => {
    box.className = `text ${model.tone}`
    box.role = model.tone == "error" ? "alert" : null
    box.replaceChildren(...model.lines.map((line) => Object.assign(document.createElement("p"), {textContent: line})))
  }
  model.on(["lines", "tone"], draw)
  draw()
  return box
}
