// What the command's worker threads start.
import { loadCommand } from './load-script.js'

void loadCommand(undefined).runThread()
