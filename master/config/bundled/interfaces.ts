export { readOptions as options } from '../plugin-options.js';
