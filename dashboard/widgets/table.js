export function render({model}) {
  const box = Object.assign(document.createElement("div"), {className: "scroll"})
  const fill = (row, tag, cells) => row.append(...cells.map((cell) => Object.assign(document.createElement(tag), {textContent: cell})))
  const draw = () => {
    const {caption, header, help, rows} = model.table
    const table = document.createElement("table")
    table.createCaption().textContent = caption
    fill(table.createTHead().insertRow(), "th", header)
    table.querySelectorAll("th").forEach((cell, column) => cell.title = help[column])
    const body = table.createTBody()
    rows.forEach((cells) => fill(body.insertRow(), "td", cells))
    box.replaceChildren(...(rows.length ? [table] : []))
  }
  model.on("table", draw)
  draw()
  return box
}
