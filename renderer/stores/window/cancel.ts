import { useProbe } from '../depth/probe'
import { useOpening } from '../document/opening'
import { useFocus } from '../flicker/focus'
import { usePlaces } from '../flicker/places'
import { useShareJobs } from '../share/share-jobs'
import { useMeasure } from '../tools/measure'
import { useToolOptions } from '../tools/tool-options'
import { useNavigation } from '../viewport/navigation'
import { useLayout } from './layout'

/** Returns what Esc does: it ends the innermost thing that is going on, one for each press. */
export function useCancel(): () => void {
  const focus = useFocus()
  const layout = useLayout()
  const measure = useMeasure()
  const navigation = useNavigation()
  const opening = useOpening()
  const options = useToolOptions()
  const places = usePlaces()
  const probe = useProbe()
  const shareJobs = useShareJobs()

  return () => {
    if (layout.showsSheet) layout.showsSheet = false
    else if (opening.progress) opening.cancel()
    else if (shareJobs.isRunning()) shareJobs.cancel()
    else if (navigation.isFlying) navigation.setFlying(false)
    else if (focus.previewedCure) focus.endPreview()
    // Choosing the place again ends the focus on it, and goes back to its close-up.
    else if (focus.sighting) places.choose(places.chosen)
    else if (measure.points.length > 0) measure.clear()
    else if (options.isMeasuring) options.isMeasuring = false
    else probe.unpin()
  }
}
