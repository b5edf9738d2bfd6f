export function render({model}) {
  const box = Object.assign(document.createElement("div"), {className: "pill", role: "status"})
  const [text, bar] = [document.createElement("span"), document.createElement("progress")]
  box.append(text, bar)
  const draw = () => {
    box.hidden = !model.label
    text.textContent = model.label ? `${model.label}…` : ""
    model.fraction > 0 ? (bar.value = model.fraction) : bar.removeAttribute("value")
  }
  model.on(["label", "fraction"], draw)
  draw()
  return box
}
