export { type ProxyVariables, proxyAgent, proxyNote } from './proxy.js';
export { renameFile } from './rename.js';
export { sendRequest } from './request.js';
