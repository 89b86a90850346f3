// Answers each line of JSON on stdin with one on stdout, until stdin closes.
const readline = require("node:readline");

// An input that a routine declines, as opposed to a bug in it.
class Refusal extends Error {}

const routines = {
  // Row by row, on a row-major matrix.
  cholesky({ shape, values: A }) {
    const [n] = shape;
    const L = new Float64Array(n * n);
    for (let i = 0; i < n; i++) {
      for (let j = 0; j <= i; j++) {
        let rest = A[i * n + j];
        for (let k = 0; k < j; k++) rest -= L[i * n + k] * L[j * n + k];
        if (i === j && !(rest > 0)) throw new Refusal(`pivot ${i + 1} is not positive`);
        L[i * n + j] = i === j ? Math.sqrt(rest) : rest / L[j * n + j];
      }
    }
    return { shape, values: L };
  },

  // For measuring what the pipe costs.
  echo: (array) => array,
};

// Numbers travel as their bytes: JSON has no NaN or infinity, and writes -0 as 0.
function decode({ shape, bytes }) {
  return { shape, values: new Float64Array(new Uint8Array(Buffer.from(bytes, "base64")).buffer) };
}

function encode({ shape, values }) {
  const bytes = Buffer.from(values.buffer, values.byteOffset, values.byteLength);
  return { shape, bytes: bytes.toString("base64") };
}

function answer({ routine, arrays }) {
  try {
    return encode(routines[routine](...arrays.map(decode)));
  } catch (error) {
    return error instanceof Refusal ? { refusal: error.message } : { bug: String(error) };
  }
}

readline
  .createInterface({ input: process.stdin })
  .on("line", (line) => console.log(JSON.stringify(answer(JSON.parse(line)))));
