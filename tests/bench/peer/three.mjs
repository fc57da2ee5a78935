// A plain three.js viewer: a dropped file, standard materials, two lights and the same 4× anti-aliasing as Clipspace.
// It reports each frame to `window.frameEnded`, which `instrument` in in-page.mjs provides.
import * as THREE from 'three'
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js'
import { OBJLoader } from 'three/addons/loaders/OBJLoader.js'
import { PLYLoader } from 'three/addons/loaders/PLYLoader.js'
import { STLLoader } from 'three/addons/loaders/STLLoader.js'

const meshOf = (geometry) => new THREE.Mesh(geometry, new THREE.MeshStandardMaterial({ flatShading: true }))
const READERS = {
  glb: async (file) => {
    const { scene, animations } = await new GLTFLoader().parseAsync(await file.arrayBuffer(), '')
    return Object.assign(scene, { animations })
  },
  stl: async (file) => meshOf(new STLLoader().parse(await file.arrayBuffer())),
  ply: async (file) => meshOf(new PLYLoader().parse(await file.arrayBuffer())),
  obj: async (file) => new OBJLoader().parse(await file.text()),
}

const renderer = new THREE.WebGLRenderer({ antialias: true })
renderer.setSize(1280, 720)
document.body.append(renderer.domElement)
const camera = new THREE.PerspectiveCamera(40, 1280 / 720)
const scene = new THREE.Scene().add(new THREE.HemisphereLight(), new THREE.DirectionalLight())
const boundingSphere = new THREE.Sphere()
let azimuthRadians = 0.5
let mixer = null

function draw() {
  const distance = 2.4 * boundingSphere.radius
  camera.position.setFromSphericalCoords(distance, 1.2, azimuthRadians).add(boundingSphere.center)
  camera.lookAt(boundingSphere.center)
  camera.near = distance / 10
  camera.far = 2 * distance
  camera.updateProjectionMatrix()
  renderer.render(scene, camera)
  window.frameEnded(renderer.getContext())
}

window.addEventListener('dragover', (event) => event.preventDefault())
window.addEventListener('drop', async (event) => {
  event.preventDefault()
  const [file] = event.dataTransfer.files
  try {
    const model = await READERS[file.name.split('.').at(-1)](file)
    new THREE.Box3().setFromObject(model).getBoundingSphere(boundingSphere)
    if (boundingSphere.isEmpty()) throw new Error('Nothing was read.')
    scene.add(model)
    draw()
  } catch (error) {
    window.frameFailed(error)
  }
})

/** Plays the model's first clip for as long as the window is open. */
function play() {
  const model = scene.children.at(-1)
  mixer ??= new THREE.AnimationMixer(model)
  mixer.clipAction(model.animations[0]).play()
  mixer.setTime(performance.now() / 1000)
  draw()
  requestAnimationFrame(play)
}

// Space plays the clip, and any other key orbits by as many radians as an arrow key does in Clipspace.
window.addEventListener('keydown', ({ key }) => {
  if (key === ' ') return play()
  azimuthRadians += 0.168
  requestAnimationFrame(draw)
})
