import { UnansweredRequests } from '../exchange/late-replies/unanswered-requests';

/** After an exchange that went wrong, nothing is sent until the wire has been quiet for `quietMs`, or until `limitAtMs`. */
export interface Recovery {
  readonly fromMs: number;
  readonly quietMs: number;
  readonly limitAtMs: number;
  readonly isStream: boolean;
}

interface LastingDeviceState {
  readonly unansweredRequests: UnansweredRequests;
  readonly memory: Map<object, unknown>;
}

const states = new Map<string, EndpointState>();

/** What belongs to a port or gateway rather than to a line, since a deploy replaces the line while replies are due. */
export class EndpointState {
  recovery: Recovery | undefined;
  private readonly devices = new Map<string, LastingDeviceState>();

  static of(endpoint: string | undefined): EndpointState {
    if (endpoint === undefined) return new EndpointState();
    const state = states.get(endpoint) ?? new EndpointState();
    states.set(endpoint, state);
    return state;
  }

  device(key: string): LastingDeviceState {
    let device = this.devices.get(key);
    if (!device) this.devices.set(key, (device = { unansweredRequests: new UnansweredRequests(), memory: new Map() }));
    return device;
  }

  /** A scan leaves an entry for every address that it has tried. */
  prune(): void {
    for (const [key, { unansweredRequests, memory }] of this.devices)
      if (unansweredRequests.size + memory.size === 0) this.devices.delete(key);
  }
}
