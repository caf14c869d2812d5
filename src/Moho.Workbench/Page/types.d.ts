// What the server sends, in km and s. Sites, picks and phases are named by their index; phase 0 is "unlabelled".

type Maybe = number | null;
type Child = Node | string | null | false | undefined;

interface Status {
  revision: number;
  surveyVersion: number;
  modelVersion: number;
  tomogramVersion: number;
  undo: string | null;
  redo: string | null;
  conflicts: string[];
  savedIn: string | null;
  writeBack: string | null;
  job: Job | null;
}

interface Job {
  id: number;
  kind: 'inversion' | 'tomography';
  line: number;
  state: 'running' | 'done' | 'failed';
  stage: string;
  fraction: Maybe;
  facts: [string, string][];
  notes: string[];
}

interface Site { id: string; isShot: boolean; east: Maybe; north: Maybe; order: number; traces: number; facts: [string, string][] }
interface Line { name: string; path: [number, number][]; x: Maybe[]; depth: number[] }
interface Phase { name: string; colour: string }
interface Picks { shot: number[]; station: number[]; phase: number[]; time: number[]; range: number[]; error: Maybe[]; used: boolean[] }

interface Survey {
  name: string;
  credit: string | null;
  isNearSurface: boolean;
  isMap: boolean;
  reduction: number;
  warnings: string[];
  grantCommand: string | null;
  sites: Site[];
  lines: Line[];
  phases: Phase[];
  picks: Picks;
}

interface LineFit { velocity: string; intercept: string; scatter: string; ends: [number, number][] }
interface TermFit { velocity: string; rms: string; site: number[]; term: number[]; error: Maybe[]; outliers: number[] }
interface PhaseFit { phase: number; count: number; line: LineFit | null; terms: TermFit | null; notes: string[] }

interface Section {
  site: number;
  channels: string[];
  channel: string;
  hasOffsets: boolean;
  other: number[];
  offset: number[];
  start: number[];
  interval: number[];
  length: number[];
  notes: string[];
  data: Int16Array;
}

interface Curve { phase: number; offset: number[]; time: Maybe[]; isRay: boolean[] }
interface Overlay { reciprocals: { offset: number; time: number; phase: number }[]; curves: Curve[] }

type LineKind = 'depth' | 'top' | 'bottom' | 'floating';
interface NodeLine { kind: LineKind; index: number; x: number[]; value: number[]; depth: number[]; freedom: string[] }
interface NodeName { kind: LineKind; index: number; node: number }

interface Layer {
  name: string;
  isWater: boolean;
  poisson: number;
  density: Maybe;
  velocities: string;
  x: number[];
  top: number[];
  bottom: number[];
  topVelocity: number[];
  bottomVelocity: number[];
}

interface Model { xMin: number; xMax: number; slowest: number; fastest: number; layers: Layer[]; lines: NodeLine[] }
interface Misfit { phase: number; picks: number; traced: number; rms: Maybe; chi2: Maybe }
interface Fit { pick: number[]; time: Maybe[]; total: Misfit; phases: Misfit[]; notes: string[] }
interface Gravity { x: number[]; observed: number[]; calculated: number[]; rms: number }
interface Tomogram { xMin: number; xMax: number; top: number; bottom: number; columns: number; slowest: number; fastest: number; velocity: Maybe[]; rms: Maybe; chi2: Maybe; pick: number[]; time: Maybe[] }

interface Scene {
  model: Model | null;
  /** While an inversion awaits a decision: the boundaries that it began with, and each depth's x, value and error. */
  before: NodeLine[];
  errors: [number, number, Maybe][];
  rays: { phase: number; points: number[] }[];
  fit: Fit | null;
  gravity: Gravity | null;
  hasTomogram: boolean;
}

interface ModelChange extends Partial<NodeName> {
  action: string;
  x?: number;
  value?: Maybe;
  text?: string;
  opens?: boolean;
}

// The page's own parts.

interface Span { min: number; max: number }
interface Box { x: Span; y: Span }
interface AxisTitle { label: string; factor: number; names?: (value: number) => string | undefined }
interface Pointer { x: number; y: number; px: number; py: number; shift: boolean; alt: boolean }
interface Drag { move(at: Pointer): void; end(at: Pointer): void; cancel?(): void }

/** A line of the key list. One without `run` describes the mouse. */
interface Binding { keys: string; does: string; matches?: string[]; run?(event: KeyboardEvent): unknown }

interface View {
  title: string;
  hint: string;
  element: HTMLElement;
  bindings: Binding[];
  render(): void;
  fit(): void;
  /** What the server needs to draw this view as a figure. */
  figure(): object;
}
