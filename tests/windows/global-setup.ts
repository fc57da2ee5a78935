export { prepareWine as default } from '../../scripts/setup/wine.mjs'
