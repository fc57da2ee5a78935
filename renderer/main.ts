import '@fontsource-variable/inter'
import { createPinia } from 'pinia'
import { createApp } from 'vue'
import { messageOf } from '@core/basics/errors'
import { bridge } from './bridge'
import AppWindow from './components/AppWindow.vue'
import { useNotices } from './stores/window/notices'
import './styles/theme.css'
import './styles/controls.css'

const app = createApp(AppWindow).use(createPinia())
app.config.errorHandler = (error) => {
  console.error(error)
  useNotices().fail(messageOf(error))
}
app.mount('#app')
// The stores are listening now, so main may send its state.
void bridge.request('ready', null)
