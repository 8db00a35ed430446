import { setFlagsFromString } from 'node:v8';
import { tolerateStreamErrors } from './output/streams.js';
import { runProgram } from './program.js';

// DuckDB's statements run on this pool, whose four threads would cap --threads.
process.env.UV_THREADPOOL_SIZE ??= '32';

tolerateStreamErrors();

// Node 20 optimises functions so early that a command spends as much CPU time on that as on its work, and ends
// before most of it pays. A hot loop still gets there within milliseconds. Later releases of V8 lack this flag.
if (process.versions.v8.startsWith('11.3.')) setFlagsFromString('--interrupt-budget=500000');

runProgram(process.argv.slice(2)).then((exitCode) => {
  process.exitCode = exitCode;
});
