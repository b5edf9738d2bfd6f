export function render({model, el}) {
  const opened_with = window.location.hash.slice(1)
  const stored = (use) => {
    try {
      return use(sessionStorage, `ductlab:${window.location.pathname}`)
    } catch {} // the visitor has turned storage off
  }
  setTimeout(() => {
    model.fragment = opened_with
    model.was_kept = stored((storage, key) => storage.getItem(key)) ?? ""
    model.narrow = window.innerWidth < 900
  })
  model.on("keep", () => stored((storage, key) => storage.setItem(key, model.keep)))
  let plots = []
  model.on("view", () => {
    el.scrollIntoView({block: "end"})
    // An axis goes on covering what a plot showed when it left the page, unless that plot is hidden.
    for (const plot of plots) if (!plot.document) plot.visible = false
    plots = [...Bokeh.documents[0].all_models].filter((each) => each.toolbar)
  })
  let timer
  model.on("address", () => {
    // Browsers refuse more than a few history changes a second.
    clearTimeout(timer)
    timer = setTimeout(() => history.replaceState(null, "", window.location.pathname + model.address), 150)
  })
  model.on("msg:custom", ({name, content}) => {
    if (!name) return
    const bytes = Uint8Array.from(atob(content), (character) => character.charCodeAt(0))
    const href = URL.createObjectURL(new Blob([bytes], {type: "application/octet-stream"}))
    Object.assign(document.createElement("a"), {href, download: name}).click()
    setTimeout(() => URL.revokeObjectURL(href), 60000)
  })
}
