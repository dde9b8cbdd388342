import type { ComponentChildren, JSX } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { Icon, IconButton } from "./Icon";
import { useKeys } from "./keys";
import type { Playback } from "./playback";
import { capital } from "./words";

const START = "The start, before any step";

function captionOf({ frame, isAtEnd, run }: Playback): string {
  const text = frame.step ? capital(frame.step.text) : START;
  return isAtEnd && run.loop_from !== undefined
    ? `${text} (then again from step ${run.loop_from + 1}, for ever)`
    : text;
}

interface Props {
  playback: Playback;
  onClose: () => void;
  children?: ComponentChildren;
}

export function Player({ playback, onClose, children }: Props): JSX.Element {
  const [position, playing] = [playback.position.value, playback.playing.value];
  const main = useRef<HTMLButtonElement>(null);
  useLayoutEffect(() => {
    main.current?.focus();
    return () => playback.pause();
  }, [playback]);
  useKeys({
    ArrowLeft: () => playback.step(-1),
    ArrowRight: () => playback.step(1),
    Home: () => playback.go(0),
    End: () => playback.go(playback.last),
    " ": () => playback.toggle(),
    Escape: onClose,
  });
  return (
    <section class="player" aria-label="Player">
      <div class="row">
        <p class="caption grow" aria-live="polite">
          <b>
            Step {position} of {playback.last}
          </b>{" "}
          {captionOf(playback)}
        </p>
        <IconButton icon="violated" label="Close the player (Esc)" onClick={onClose} />
      </div>
      <div class="row">
        <IconButton icon="first" label="To the start (Home)" onClick={() => playback.go(0)} />
        <IconButton icon="back" label="Step back (←)" onClick={() => playback.step(-1)} />
        <button
          ref={main}
          class="primary round"
          aria-label={playing ? "Pause" : "Play"}
          title="Play or pause (Space)"
          onClick={() => playback.toggle()}
        >
          <Icon name={playing ? "pause" : "play"} />
        </button>
        <IconButton icon="next" label="Step forward (→)" onClick={() => playback.step(1)} />
        <IconButton icon="last" label="To the end (End)" onClick={() => playback.go(playback.last)} />
        <input
          class="grow"
          type="range"
          aria-label="Step"
          min={0}
          max={playback.last}
          value={position}
          onInput={(event) => playback.go(event.currentTarget.valueAsNumber)}
        />
      </div>
      {children}
    </section>
  );
}
