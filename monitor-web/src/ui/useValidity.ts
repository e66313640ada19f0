import { useLayoutEffect, useRef } from "preact/hooks";

/** A `ref` for an input. While there is a problem, its form is not submitted and the browser says why. */
export function useValidity(problem: string) {
  const input = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => input.current?.setCustomValidity(problem), [problem]);
  return input;
}
