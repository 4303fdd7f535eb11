// Preloaded into other people's code. Ends the process, since a package could catch an error and go on.
const dgram = require("node:dgram");
const dns = require("node:dns");
const { writeSync } = require("node:fs");
const net = require("node:net");

function refuse() {
  writeSync(process.stderr.fd, "Error: it tried to reach the network\n");
  process.exit(1);
}

net.Socket.prototype.connect = refuse;
dgram.Socket.prototype.send = refuse;
for (const api of [dns, dns.promises, dns.Resolver.prototype, dns.promises.Resolver.prototype]) {
  for (const name of Object.getOwnPropertyNames(api)) if (/^(?:lookup|resolve|reverse)/.test(name)) api[name] = refuse;
}
