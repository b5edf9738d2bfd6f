const PIECE_BYTES = 4 << 20

export function render({model}) {
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties)
  const input = make("input", {type: "file", multiple: true})
  const refusals = make("span", {role: "alert"})
  const zone = make("label")
  zone.append(make("span", {textContent: "Drop files here, or click to choose them"}), input, refusals)

  const send = async (file, drop) => {
    const {name, size} = file
    if (size > model.limit_bytes) return `${name} ${model.too_large}`
    const content = await file.arrayBuffer().catch(() => null)
    if (!content) return `${name} could not be opened. If it is a folder, drop the files in it.`
    let start = 0
    do {
      model.send_msg({drop, name, size, start, bytes: content.slice(start, start + PIECE_BYTES)})
    } while ((start += PIECE_BYTES) < size)
  }
  const take = async (files) => {
    refusals.textContent = ""
    const drop = Date.now()
    for (const file of Array.from(files)) {
      const refusal = await send(file, drop)
      if (refusal) refusals.textContent += `${refusal}\n`
    }
    input.value = "" // or choosing the same file again would do nothing
  }

  input.onchange = () => take(input.files)
  zone.ondragover = (event) => {
    event.preventDefault()
    zone.classList.add("over")
  }
  zone.ondragleave = () => zone.classList.remove("over")
  zone.ondrop = (event) => {
    event.preventDefault()
    zone.classList.remove("over")
    take(event.dataTransfer.files)
  }
  return zone
}
