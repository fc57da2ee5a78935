// Paints the viewport's cards and marks over a screenshot, sharp at any size. A library would need to fetch the fonts,
// which the page may not do. Only what the overlays use is known here: boxes, text, and plain SVG shapes.

type Context = CanvasRenderingContext2D

const fontOf = (style: CSSStyleDeclaration): string => `${style.fontWeight} ${style.fontSize} ${style.fontFamily}`

/** Paints each word where the page has laid it out, which reproduces the line breaks and the alignment. */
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

/** Paints an SVG path, circle, line or text with its fill and stroke. It leaves the context's transform changed. */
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
  // A stroke that does not scale with its shape must undo the shape's transform.
  const strokeScale = style.vectorEffect === 'non-scaling-stroke' ? 1 / matrix.a : 1
  context.transform(matrix.a, matrix.b, matrix.c, matrix.d, matrix.e, matrix.f)
  context.setLineDash(style.strokeDasharray.match(/[\d.]+/g)?.map((dash) => Number(dash) * strokeScale) ?? [])
  Object.assign(context, {
    font: fontOf(style),
    textAlign: 'center',
    textBaseline: 'middle',
    lineJoin: 'round',
    lineCap: style.strokeLinecap,
    lineWidth: parseFloat(style.strokeWidth) * strokeScale,
    strokeStyle: style.stroke,
    fillStyle: style.fill,
  })
  const hasFill = style.fill !== 'none'
  const hasStroke = style.stroke !== 'none'
  if (shape instanceof SVGTextElement) {
    const label = [shape.textContent?.trim() ?? '', x + width / 2, y + height / 2] as const
    if (hasStroke) context.strokeText(...label)
    if (hasFill) context.fillText(...label)
    return
  }
  if (hasFill) context.fill(path)
  if (hasStroke) context.stroke(path)
}

/**
 * Paints an element's background, which is a colour or a left-to-right gradient, and leaves its outline as the path.
 */
function paintBackground(context: Context, element: Element, style: CSSStyleDeclaration): void {
  const { x, y, width, height } = element.getBoundingClientRect()
  const stops = style.backgroundImage.match(/rgb\(.*?\)/g) ?? []
  const gradient = context.createLinearGradient(x, 0, x + width, 0)
  stops.forEach((color, i) => gradient.addColorStop(i / Math.max(1, stops.length - 1), color))
  context.fillStyle = stops.length > 0 ? gradient : style.backgroundColor
  context.beginPath()
  context.roundRect(x, y, width, height, parseFloat(style.borderRadius) || 0)
  context.fill()
}

/** Paints an element and all that it holds, in the page's coordinates. Controls are left out. */
function paintElement(context: Context, element: Element): void {
  const style = getComputedStyle(element)
  if (style.display === 'none' || element.matches('button, input, select, .check, title')) return
  context.save()
  context.globalAlpha *= Number(style.opacity)
  if (element instanceof SVGGeometryElement || element instanceof SVGTextElement) {
    paintShape(context, element, style)
  } else {
    paintBackground(context, element, style)
    if (style.overflowX !== 'visible' && element instanceof HTMLElement) context.clip()
    for (const child of element.childNodes) {
      if (child instanceof Text) paintText(context, child, style)
      else if (child instanceof Element) paintElement(context, child)
    }
  }
  context.restore()
}

/**
 * Paints every element that has a `data-shot` attribute over a screenshot, whose shape may differ from the viewport's.
 * An element with `data-shot="picture"` stays lined up with the model, and one with `data-shot="corner"` keeps to the
 * corner that it is nearest to.
 */
export function paintOverlays(context: Context, viewport: HTMLElement): void {
  const frame = viewport.getBoundingClientRect()
  const { width, height } = context.canvas
  for (const element of document.querySelectorAll<HTMLElement>('[data-shot]')) {
    const rect = element.getBoundingClientRect()
    const isPicture = element.dataset.shot === 'picture'
    const scale = isPicture ? height / frame.height : Math.min(height / frame.height, width / frame.width)
    // The anchor is the point that the viewport and the screenshot share, as a fraction of their width and height.
    const anchorX = isPicture ? 0.5 : Number(rect.left - frame.left > frame.right - rect.right)
    const anchorY = isPicture ? 0.5 : Number(rect.top - frame.top > frame.bottom - rect.bottom)
    const offsetX = anchorX * width - scale * (frame.x + anchorX * frame.width)
    const offsetY = anchorY * height - scale * (frame.y + anchorY * frame.height)
    context.setTransform(scale, 0, 0, scale, offsetX, offsetY)
    paintElement(context, element)
  }
}
