// Body of a Bokeh hover formatter: every visible curve's value at the cursor, as plain text.
const number = (v) => String(Number(v.toPrecision(5)))
const lines = [`${x_axis.axis_label}: ${number(special_vars.x)}`]
if (!curves_of_x) {
  return `${lines[0]}\n${y_axis.axis_label}: ${number(special_vars.y)}`
}
const MOST_VALUES = 4
for (const item of legend.items) {
  const renderer = legend.document.get_model_by_id(item.tags[0])
  if (!item.visible || !renderer.visible || renderer.glyph.type != "Line") {
    continue
  }
  const {x, y} = renderer.data_source.data
  const values = []
  for (let i = 1; i < x.length && values.length < MOST_VALUES; i++) {
    if (x[i - 1] <= special_vars.x && special_vars.x < x[i] && !isNaN(y[i - 1] + y[i])) {
      values.push(number(y[i - 1] + ((y[i] - y[i - 1]) * (special_vars.x - x[i - 1])) / (x[i] - x[i - 1])))
    }
  }
  if (values.length) {
    lines.push(`${item.label.value}: ${values.join(", ")}`)
  }
}
return lines.join("\n")
