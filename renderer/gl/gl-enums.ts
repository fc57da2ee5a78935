/**
 * The WebGL enums that module-level tables use. They are spelled out, and not read from the global
 * `WebGL2RenderingContext`, so that the renderer also loads in Node. The type checker verifies each value.
 */
export const GL = {
  POINTS: 0x0000,
  LINES: 0x0001,
  TRIANGLES: 0x0004,

  NEAREST: 0x2600,
  LINEAR: 0x2601,
  NEAREST_MIPMAP_NEAREST: 0x2700,
  LINEAR_MIPMAP_NEAREST: 0x2701,
  NEAREST_MIPMAP_LINEAR: 0x2702,
  LINEAR_MIPMAP_LINEAR: 0x2703,

  REPEAT: 0x2901,
  CLAMP_TO_EDGE: 0x812f,
  MIRRORED_REPEAT: 0x8370,

  RGBA8: 0x8058,
  RGBA16F: 0x881a,
  SRGB8_ALPHA8: 0x8c43,
  RG32UI: 0x823c,
  DEPTH_COMPONENT16: 0x81a5,
  DEPTH_COMPONENT24: 0x81a6,
  DEPTH_COMPONENT32F: 0x8cac,
} satisfies Partial<WebGL2RenderingContext>
