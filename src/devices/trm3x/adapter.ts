import type { Step } from '../../line/session';
import type { Call } from '../common/device';

const EDGE_MS = 10;

/** A pulse on RTS returns the AC-2 to channel 1, and each pulse on DTR moves it on by one. */
async function selectChannel({ session, caller: { settings } }: Call, step: Step): Promise<void> {
  const hold = async (rts: boolean, dtr: boolean): Promise<void> => {
    await step.setSignals({ rts: rts !== settings.invertRts, dtr: dtr !== settings.invertDtr });
    await step.pause(EDGE_MS);
  };
  await hold(true, true);
  await hold(false, true);
  await hold(true, true);
  for (let channel = 1; channel < session.address; channel++) {
    await hold(true, false);
    await hold(true, true);
  }
}

/** The adapter cannot report its channel, so every step and every retry selects it afresh. */
export const onChannel = <T>(call: Call, work: (step: Step) => Promise<T>): Promise<T> =>
  call.session.step(
    async (step) => {
      if (call.session.address !== 0) await selectChannel(call, step);
      return work(step);
    },
    { repeatable: true },
  );
