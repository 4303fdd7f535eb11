import type { Host } from "../host.js";

/** Its Babel plugin makes worklets of these callbacks, which run on the UI thread. */
export const REANIMATED: Host = {
  packages: /^react-native-(?:reanimated|worklets(?:-core)?|gesture-handler)$/,
  sendsFunction: {
    written:
      /(?:^|\.)(?:useAnimated\w+|useDerivedValue|useFrameCallback|useWorkletCallback|createAnimatedPropAdapter|with(?:Timing|Spring|Decay|Repeat|Callback)|(?:run|schedule)On(?:UI|Runtime)\w*|executeOnUIRuntimeSync)$|\.on(?:Begin|Start|End|Finalize|Update|Change|Touches\w+)$/,
  },
  sendsMethods: { written: /(?:^|\.)use(?:Animated\w+Handler|\w+Gesture)$/ },
};
