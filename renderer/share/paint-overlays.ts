// Paints the viewport's cards and marks over a screenshot, sharp at any size. A library would need to fetch the fonts,
// which the page may not do. Only what the overlays use is known here: boxes, text, and plain SVG shapes.

type Context = CanvasRenderingContext2D

const fontOf = (style: CSSStyleDeclaration): string => `${style.fontWeight} ${style.fontSize} ${style.fontFamily}`

function paintText(context: Context, node: Text, style: CSSStyleDeclaration): void {
  const range = new Range()
  Object.assign(context, { font: fontOf(style), fillStyle: style.color, textAlign: 'center', textBaseline: 'middle' })
  for (const { 0: word, index } of node.data.matchAll(/\S+/g)) {
    range.setStart(node, index)
    range.setEnd(node, index + word.length)
    const { x, y, width, height } = range.getBoundingClientRect()
    context.fillText(word, x + width / 2, y + height / 2, width)
  }
}

function paintShape(context: Context, shape: SVGGraphicsElement, style: CSSStyleDeclaration): void {
  const matrix = shape.getScreenCTM()
  if (!matrix) return
  const { x, y, width, height } = shape.getBBox()
  const path = new Path2D(shape.getAttribute('d') ?? '')
  if (shape instanceof SVGCircleElement) path.arc(x + width / 2, y + height / 2, width / 2, 0, 2 * Math.PI)
  if (shape instanceof SVGLineElement) {
    path.moveTo(shape.x1.baseVal.value, shape.y1.baseVal.value)
    path.lineTo(shape.x2.baseVal.value, shape.y2.baseVal.value)
  }
  const scale = style.vectorEffect === 'non-scaling-stroke' ? 1 / matrix.a : 1
  context.transform(matrix.a, matrix.b, matrix.c, matrix.d, matrix.e, matrix.f)
  context.setLineDash(style.strokeDasharray.match(/[\d.]+/g)?.map((dash) => Number(dash) * scale) ?? [])
  Object.assign(context, {
    font: fontOf(style),
    textAlign: 'center',
    textBaseline: 'middle',
    lineJoin: 'round',
    lineCap: style.strokeLinecap,
  })
  Object.assign(context, {
    lineWidth: parseFloat(style.strokeWidth) * scale,
    strokeStyle: style.stroke,
    fillStyle: style.fill,
  })
  const fills = style.fill !== 'none'
  const strokes = style.stroke !== 'none'
  if (shape instanceof SVGTextElement) {
    const label = [shape.textContent?.trim() ?? '', x + width / 2, y + height / 2] as const
    if (strokes) context.strokeText(...label)
    if (fills) context.fillText(...label)
    return
  }
  if (fills) context.fill(path)
  if (strokes) context.stroke(path)
}

function paint(context: Context, element: Element): void {
  const style = getComputedStyle(element)
  if (style.display === 'none' || element.matches('button, input, select, .check, title')) return
  context.save()
  context.globalAlpha *= Number(style.opacity)
  if (element instanceof SVGGeometryElement || element instanceof SVGTextElement) {
    paintShape(context, element, style)
  } else {
    const { x, y, width, height } = element.getBoundingClientRect()
    const stops = style.backgroundImage.match(/rgb\(.*?\)/g) ?? []
    const gradient = context.createLinearGradient(x, 0, x + width, 0)
    stops.forEach((color, i) => gradient.addColorStop(i / Math.max(1, stops.length - 1), color))
    context.fillStyle = stops.length > 0 ? gradient : style.backgroundColor
    context.beginPath()
    context.roundRect(x, y, width, height, parseFloat(style.borderRadius) || 0)
    context.fill()
    if (style.overflowX !== 'visible' && element instanceof HTMLElement) context.clip()
    for (const child of element.childNodes) {
      if (child instanceof Text) paintText(context, child, style)
      else if (child instanceof Element) paint(context, child)
    }
  }
  context.restore()
}

/** An element with `data-shot="picture"` stays on the model, and one with `data-shot="corner"` keeps to its corner. */
export function paintOverlays(context: Context, viewport: HTMLElement): void {
  const frame = viewport.getBoundingClientRect()
  const { width, height } = context.canvas
  for (const element of document.querySelectorAll<HTMLElement>('[data-shot]')) {
    const own = element.getBoundingClientRect()
    const isPicture = element.dataset.shot === 'picture'
    const scale = isPicture ? height / frame.height : Math.min(height / frame.height, width / frame.width)
    const across = isPicture ? 0.5 : Number(own.left - frame.left > frame.right - own.right)
    const down = isPicture ? 0.5 : Number(own.top - frame.top > frame.bottom - own.bottom)
    context.setTransform(
      scale,
      0,
      0,
      scale,
      across * width - scale * (frame.x + across * frame.width),
      down * height - scale * (frame.y + down * frame.height),
    )
    paint(context, element)
  }
}
