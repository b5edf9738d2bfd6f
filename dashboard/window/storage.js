// The index is in sessionStorage, which is the tab's own but holds only 5 MB. The parts are in IndexedDB,
// which outlives the tab, so an open tab renews its parts and any page deletes those that nobody has renewed.
const RENEW_MS = 3600e3
const EXPIRY_MS = 24 * RENEW_MS
const KEY = `ductlab-tab:${location.pathname}`
const KEY_OF_RELEASE_0_2 = `ductlab:${location.pathname}`

// The visitor may have turned storage off, or the disk may be full. The server then names what is missing.
const attempt = async (action) => {
  try {
    return await action()
  } catch {}
}
const answer = (request) =>
  new Promise((resolve, reject) => Object.assign(request, {onsuccess: () => resolve(request.result), onerror: reject}))
const database = attempt(async () => {
  const request = indexedDB.open("ductlab")
  request.onupgradeneeded = () => request.result.createObjectStore("parts", {keyPath: ["tab", "name"]})
  const opened = await answer(request)
  opened.onversionchange = () => opened.close() // or signing out in another tab could not delete it
  return opened
})
const inStore = (use) =>
  attempt(async () => answer(use((await database).transaction("parts", "readwrite").objectStore("parts"))))

async function start(model) {
  const before = (await attempt(() => JSON.parse(sessionStorage[KEY]))) ?? {index: "{}"}
  // A duplicated tab gets a copy of sessionStorage from a page that has not been left.
  const tab = before.left ? before.tab : crypto.getRandomValues(new Uint32Array(4)).join("-")
  const remember = (left) =>
    attempt(() => (sessionStorage[KEY] = JSON.stringify({tab, left, index: model.index || before.index})))
  const mine = new Map()
  const put = (part) => {
    mine.set(part.name, part)
    return inStore((store) => store.put({...part, tab, renewed: Date.now()}))
  }
  let arrived, pieces = []
  model.on("msg:custom", ({name, version, piece, size}) => {
    if (!piece) return arrived()
    pieces.push(piece)
    if (pieces.length * model.piece_bytes >= size) put({name, version, blob: new Blob(pieces.splice(0))})
    model.send_msg({})
  })
  const send = async (name, blob) => {
    const content = await blob.arrayBuffer()
    for (let at = 0; at < blob.size; at += model.piece_bytes) {
      model.send_msg({name, piece: content.slice(at, at + model.piece_bytes)})
      await new Promise((resolve) => (arrived = resolve))
    }
    return new Blob([content]) // a stored blob can become unreadable once its record is replaced
  }

  const versions = JSON.parse(before.index).parts ?? {}
  for (const part of (await inStore((store) => store.getAll())) ?? []) {
    if (part.tab == before.tab && part.version == versions[part.name]) {
      await attempt(async () => put({...part, blob: await send(part.name, part.blob)}))
    } else if (part.tab == tab || part.renewed < Date.now() - EXPIRY_MS) {
      inStore((store) => store.delete([part.tab, part.name]))
    }
  }
  await attempt(async () => {
    const text = sessionStorage[KEY_OF_RELEASE_0_2]
    if (text && !before.tab) await send("annotations", new Blob([Uint8Array.from(atob(text), (c) => c.charCodeAt(0))]))
  })

  remember(false)
  addEventListener("pagehide", () => remember(true))
  setInterval(() => mine.forEach(put), RENEW_MS)
  model.on("index", () => {
    remember(false)
    const {parts} = JSON.parse(model.index)
    for (const name of mine.keys()) {
      if (!parts[name] && mine.delete(name)) inStore((store) => store.delete([tab, name]))
    }
  })
  model.send_msg({index: before.index})
}

export function render({model}) {
  start(model)
}
