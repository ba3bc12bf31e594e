// A flow, Mosquitto, the gateway and SvxLink as a repeater, joined by UDP on loopback.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { startMosquitto } from '../support/mosquitto';
import { probe, startNodeRed } from '../support/node-red';
import { eventually, need, scratchFolder, startProgram } from '../support/programs';
import { brokerNode, freeUdpPort, listen, startGateway } from './support';

/** It listens for one tone and sends another, so that ours cannot be taken for its own. No modules, and so no network. */
const configuration = (rxPort, txPort) => ({
  GLOBAL: { LOGICS: 'RepeaterLogic', CARD_SAMPLE_RATE: 16000, CARD_CHANNELS: 1 },
  RepeaterLogic: {
    TYPE: 'Repeater', CALLSIGN: 'TEST', RX: 'Receiver', TX: 'Transmitter', EVENT_HANDLER: '/usr/share/svxlink/events.tcl',
    OPEN_ON_SQL: 100, OPEN_SQL_FLANK: 'OPEN', IDLE_TIMEOUT: 2, TX_CTCSS: 'ALWAYS',
  },
  Receiver: {
    TYPE: 'Local', AUDIO_DEV: `udp:127.0.0.1:${rxPort}`, AUDIO_CHANNEL: 0, SQL_DET: 'CTCSS', CTCSS_FQ: 136.5,
    DTMF_DEC_TYPE: 'INTERNAL', SEL5_DEC_TYPE: 'INTERNAL', SEL5_TYPE: 'ZVEI1',
  },
  Transmitter: { TYPE: 'Local', AUDIO_DEV: `udp:127.0.0.1:${txPort}`, AUDIO_CHANNEL: 0, PTT_TYPE: 'NONE', CTCSS_FQ: 103.5, CTCSS_LEVEL: 9 },
});

/** SvxLink adds a digit to about one clean call in ten, whoever made it, by where the call falls among its blocks of samples. */
const MOST_CALLS = 8;

const ini = (sections) => Object.entries(sections).flatMap(([name, keys]) => [`[${name}]`, ...Object.entries(keys).map((pair) => pair.join('=')), '']).join('\n');

const inject = (id, payload, to) => ({ id, type: 'inject', payload, payloadType: 'str', props: [{ p: 'payload' }], wires: [[to]] });

test("SvxLink opens on our CTCSS and logs our DTMF and five-tone call, and its own tone decodes in the flow", async (context) => {
  const [svxlink, stdbuf] = need(context, 'svxlink', 'stdbuf');
  const [{ url }, rxPort, txPort] = [await startMosquitto(context), await freeUdpPort(), await freeUdpPort()];
  const file = join(scratchFolder(), 'test.conf');
  writeFileSync(file, ini(configuration(rxPort, txPort)));
  await startGateway(url, await listen(url, 'radio/+/status'), ['--rate', '16000', '--input', `udp://:${txPort}`, '--output', `udp://:${rxPort}`, '--continuous']);
  const red = await startNodeRed([
    brokerNode(url),
    inject('keys', '159#', 'dtmf'), inject('call', '12345', 'selcall'),
    { id: 'dtmf', type: 'radio-dtmf-encode', wires: [['tone']] },
    { id: 'selcall', type: 'radio-selcall-encode', wires: [['tone']] },
    { id: 'tone', type: 'radio-ctcss-encode', tone: '136.5', wires: [['out']] },
    { id: 'out', type: 'radio-out', broker: 'broker', channel: 'one', wires: [['results']] },
    { id: 'in', type: 'radio-in', broker: 'broker', wires: [['decode'], []] },
    { id: 'decode', type: 'radio-ctcss-decode', wires: [['tones'], []] },
    probe('results'), probe('tones'),
  ]);
  const repeater = startProgram(stdbuf, ['-oL', svxlink, `--config=${file}`]);
  const logs = (pattern) => eventually(() => expect(repeater.output()).toMatch(pattern));
  await logs(/Event handler script successfully loaded/);
  let sent = 0;
  const transmit = async (id) => {
    await fetch(`${red.url}/inject/${id}`, { method: 'POST' });
    sent++;
    await eventually(() => expect(red.seen('results').map(({ payload }) => payload.state)).toEqual(Array(sent).fill('sent')));
  };

  await transmit('keys');
  await logs(/squelch is OPEN.*squelch is CLOSED/s);
  await logs(/digit=1.*digit=5.*digit=9.*digit=#/s);
  // Its Sel5 lines cannot be counted, since it logs one for the DTMF about every other time.
  const call = /Sel5 sequence "12345"/;
  for (let calls = 0; calls < MOST_CALLS && !call.test(repeater.output()); calls++) await transmit('call');
  await logs(call);
  await eventually(() => expect(red.seen('tones')[0]).toMatchObject({ topic: 'one', payload: { state: 'on', hz: 103.5 } }));
});
