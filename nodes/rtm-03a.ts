import { deviceNode } from '../src/node-red/device-node';

export = deviceNode('rtm-03a');
