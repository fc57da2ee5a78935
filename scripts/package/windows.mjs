// The Windows installer's own steps, which add Clipspace to "Open with", and leave each type's default program alone.

/** The start of a registry key, with its opening quote. Each use adds the rest of the path and the closing quote. */
const CLASSES = 'SHELL_CONTEXT "Software\\Classes'
const PROGRAM_ID = 'Clipspace.Model'
const EXECUTABLE = '$INSTDIR\\${APP_EXECUTABLE_FILENAME}'
/** SHCNE_ASSOCCHANGED, which makes Explorer read the registry again. */
const TELL_EXPLORER = "System::Call 'shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)'"

/**
 * Returns the NSIS source of the install and uninstall macros, under the names that electron-builder calls.
 * @param {{ ext: string }[]} fileTypes
 */
export function windowsInclude(fileTypes) {
  const openWithKeys = fileTypes.map(({ ext }) => `${CLASSES}\\.${ext}\\OpenWithProgids"`)
  return [
    '!macro customInstall',
    `WriteRegStr ${CLASSES}\\${PROGRAM_ID}" "" "3D model"`,
    `WriteRegStr ${CLASSES}\\${PROGRAM_ID}\\DefaultIcon" "" "${EXECUTABLE},0"`,
    `WriteRegStr ${CLASSES}\\${PROGRAM_ID}\\shell\\open\\command" "" '"${EXECUTABLE}" "%1"'`,
    ...openWithKeys.map((key) => `WriteRegStr ${key} "${PROGRAM_ID}" ""`),
    TELL_EXPLORER,
    '!macroend',
    '!macro customUnInstall',
    ...openWithKeys.map((key) => `DeleteRegValue ${key} "${PROGRAM_ID}"`),
    `DeleteRegKey ${CLASSES}\\${PROGRAM_ID}"`,
    TELL_EXPLORER,
    '!macroend',
    '',
  ].join('\n')
}
