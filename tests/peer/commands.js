// The script's end of NodePeer: one JSON command a line in, one answer a line out. Load it before node-opcua, which logs to stdout.
const readline = require("node:readline");

console.log = console.info = console.error;

/** @param {Record<string, (request: any) => unknown>} commands Each may be async, and they run side by side. */
function serve(commands) {
  const lines = readline.createInterface({ input: process.stdin });
  lines.on("close", () => process.exit(0));
  lines.on("line", async (line) => {
    const { id, command, request } = JSON.parse(line);
    let answer;
    try {
      answer = { id, result: (await commands[command](request)) ?? null };
    } catch (error) {
      answer = { id, error: String(error?.stack ?? error) };
    }
    process.stdout.write(JSON.stringify(answer) + "\n");
  });
}

module.exports = { serve };
