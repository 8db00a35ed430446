import './driver.js';
import '../../../../src/cli/main.js';
