export { expr } from './expr.js'
