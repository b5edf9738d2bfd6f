// Browsers refuse more than a few changes of the history a second.
const ADDRESS_MS = 150
const RETRY_MS = 1000
// The server sends a message every second.
const SILENCE_MS = 20000

function followAddress(model) {
  let timer, entry, isNew, written = 0
  const write = () => {
    const address = location.pathname + model.address.text
    if (new URL(address, location).href != location.href) {
      history[isNew ? "pushState" : "replaceState"](null, "", address)
      ;[isNew, written] = [false, Date.now()]
    }
  }
  model.on("address", () => {
    isNew ||= entry != model.address.entry
    entry = model.address.entry
    clearTimeout(timer)
    timer = setTimeout(write, Math.max(0, written + ADDRESS_MS - Date.now()))
  })
  // After Back or Forward, and when a link that differs only in its fragment is pasted.
  addEventListener("popstate", () => {
    clearTimeout(timer)
    model.send_msg({opened: location.search + location.hash})
  })
}

function followKeys(model) {
  // Text that has been typed and not yet entered is the text box's own to undo.
  let typing = false
  const listen = (kind, action) => addEventListener(kind, action, true)
  listen("input", (event) => (typing = Boolean(event.inputType)))
  listen("focusout", () => (typing = false))
  listen("keydown", (event) => {
    if (event.key == "Enter") typing = false
    const key = event.key?.toLowerCase()
    if (typing || !(event.ctrlKey || event.metaKey) || event.altKey || (key != "z" && key != "y")) return
    event.preventDefault()
    model.send_msg({shortcut: key == "y" || event.shiftKey ? "redo" : "undo"})
  })
}

// Bokeh's own reconnection gives up after half a minute, and cannot outlast a restart. A reload does both.
function watchConnection(model) {
  const dialog = document.createElement("dialog")
  dialog.append(Object.assign(document.createElement("h2"), {textContent: "The connection to the server is lost"}))
  dialog.append(
    "What you see is not current, and the controls are locked. " +
      "Keep this tab open: the page comes back with your work as soon as the server does.",
  )
  let closed = false, heard = Date.now()
  const isLost = () => closed || Date.now() - heard > SILENCE_MS
  const show = () => (isLost() ? dialog.open || dialog.showModal() : dialog.close())
  const check = async () => {
    show()
    if (closed) {
      const options = {method: "HEAD", cache: "no-store", signal: AbortSignal.timeout(5 * RETRY_MS)}
      const answer = await fetch("static/js/bokeh.min.js", options).catch(() => null)
      if (answer?.status < 500) return location.reload() // a proxy answers 502 for a server that is down
    } else if (isLost()) {
      model.send_msg({}) // only sending shows that a socket has died
    }
    setTimeout(check, RETRY_MS)
  }
  dialog.oncancel = (event) => event.preventDefault()
  model.on("msg:custom", () => (heard = Date.now()))
  Bokeh.documents[0].on_event("connection_lost", () => {
    closed = true
    show()
  })
  setTimeout(check, RETRY_MS)
  return dialog
}

export function render({model, el}) {
  const fragment = location.hash
  setTimeout(() => {
    model.fragment = fragment
    model.narrow = window.innerWidth < 900
  })
  model.on("view", () => el.scrollIntoView({block: "end"}))
  model.on("msg:custom", ({name, content}) => {
    if (!name) return
    const href = URL.createObjectURL(new Blob([content], {type: "application/octet-stream"}))
    Object.assign(document.createElement("a"), {href, download: name}).click()
    setTimeout(() => URL.revokeObjectURL(href), 60000)
  })
  followAddress(model)
  followKeys(model)
  return watchConnection(model)
}
