// Mends how three.js's USD loader follows a reference to another layer.
import { Group, Matrix4, type Object3D } from 'three'
import { USDComposer } from 'three/examples/jsm/loaders/usd/USDComposer.js'

const { _getReferences, _resolveReference, _findSingleMesh } = USDComposer.prototype
/** Whether the prim whose references a composer is following has a transform of its own. */
const isPlaced = new WeakMap<USDComposer, boolean>()

const childNamed = (parent: Object3D | undefined, name: string): Object3D | undefined =>
  parent?.children.find((child) => child.name === name)

export function mendReferences(): void {
  USDComposer.prototype._getReferences = function (spec) {
    isPlaced.set(this, 'xformOpOrder' in spec.fields)
    return _getReferences.call(this, spec)
  }

  // It finds only root prims, and adds the two prims' transforms where the referring one should override the other.
  USDComposer.prototype._resolveReference = function (reference, variants) {
    const [file, primPath = ''] = reference.split(/(?<=@)<|>$/)
    const layer = _resolveReference.call(this, file, variants)
    if (!layer) return null
    const only = layer.children.length === 1 ? layer.children[0] : undefined
    const prim = primPath ? primPath.split('/').filter(Boolean).reduce(childNamed, layer) : only
    if (!prim) return layer
    if (isPlaced.get(this)) new Matrix4().decompose(prim.position, prim.quaternion, prim.scale)
    return new Group().add(prim)
  }

  // It takes a layer's first mesh for the whole of it, and drops that mesh's transform.
  USDComposer.prototype._findSingleMesh = function (group) {
    const meshes = group.getObjectsByProperty('isMesh', true)
    return meshes.length === 1 && !this._hasNonIdentityTransform(meshes[0]) ? _findSingleMesh.call(this, group) : null
  }
}
