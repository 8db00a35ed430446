import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { onTestFinished } from 'vitest';

export type PoolMode = 'session' | 'latest first' | 'in turn';

/** Calls `onMessage` with each whole message that a server sends. */
function readMessages(socket: Socket, onMessage: (message: Buffer) => void) {
  let pending = Buffer.alloc(0);
  socket.on('data', (chunk) => {
    pending = Buffer.concat([pending, chunk]);
    while (pending.length >= 5 && pending.length > pending.readInt32BE(1)) {
      const size = 1 + pending.readInt32BE(1);
      onMessage(pending.subarray(0, size));
      pending = pending.subarray(size);
    }
  });
}

/**
 * A loopback pooler for clients without TLS. Each client logs in on a server connection of its own, and is told a
 * made-up process id. In the two transaction modes, that connection then joins a pool, and is lent for one transaction.
 */
export async function startPooler(server: { host: string; port: number }, mode: PoolMode) {
  const sockets: Socket[] = [];
  const idle: Socket[] = [];
  const clientOf = new Map<Socket, Socket>();
  const pooler = createServer({ noDelay: true }, (client) => {
    const own = connect({ host: server.host, port: server.port, noDelay: true });
    for (const socket of [client, own]) sockets.push(socket.on('error', () => {}));
    clientOf.set(own, client);
    readMessages(own, (message) => {
      const type = message.toString('latin1', 0, 1);
      if (type === 'K') message.writeInt32BE(1, 5);
      clientOf.get(own)?.write(message);
      if (mode === 'session' || type !== 'Z' || message.toString('latin1', 5) !== 'I') return;
      clientOf.delete(own);
      idle.push(own);
    });
    client.on('data', (data) => {
      if (mode !== 'session' && data.toString('latin1') === 'X\0\0\0\x04') return client.end();
      const held = [...clientOf].find(([, each]) => each === client)?.[0];
      const lent = held ?? (mode === 'in turn' ? idle.shift() : idle.pop());
      clientOf.set(lent, client);
      lent.write(data);
    });
    if (mode === 'session') own.on('close', () => client.end());
  });
  await once(pooler.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    pooler.close();
    for (const socket of sockets) socket.destroy();
  });
  return (pooler.address() as AddressInfo).port;
}
