// Node.js no longer decrypts with PKCS #1 v1.5 padding, which an old server needs for Basic128Rsa15. Load this before node-opcua.
const crypto = require("node:crypto");

const { RSA_NO_PADDING, RSA_PKCS1_PADDING } = crypto.constants;
const decrypt = crypto.privateDecrypt;

crypto.privateDecrypt = (options, cipher) => {
  if (options.padding !== RSA_PKCS1_PADDING) return decrypt(options, cipher);
  // RFC 8017, 7.2.2: 0, 2, bytes that are not 0, 0, and the message.
  const block = decrypt({ ...options, padding: RSA_NO_PADDING }, cipher);
  if (block.readUInt16BE() !== 2) throw new Error("The padding is not that of PKCS #1 v1.5.");
  return block.subarray(block.indexOf(0, 2) + 1);
};
