// What passes between the site writer, the page, the worker and the C# core.

interface SiteFile { url: string; path: string }

/** site.json. Paths are those of the files in the runtime's memory. */
interface Site {
  title: string;
  scene: string;
  camera: { path: string; width: number; height: number } | null;
  world: boolean;
  style: string | null;
  styles: { name: string; value: string | null }[];
  markers: { name: string; picture: string; print: string }[];
  files: SiteFile[];
  /** The runtime's assemblies that this site doesn't need, and doesn't have. */
  leftOut: string[];
  /** By the SHA-256 of a picture's file, the address of the colours of its pixels that are not opaque. */
  faintColors: Record<string, string>;
}

interface Shot {
  image: ImageData; time: number; turn: number; style: string | null; calibrated: boolean;

  /** Where the user has tapped since the last, as shares of the picture's width and height. */
  tap?: [number, number];
}

/** The markers are those of a line of a pose file. */
interface Drawn { image: ImageData; markers: object[]; calibrated: boolean; milliseconds: number }

/** A span of C# memory. */
interface MemoryView {
  set(source: Uint8Array): void;
  copyTo(target: Uint8Array): void;
  slice(): Uint8Array<ArrayBuffer>;
}

/** Exports.cs. */
interface Core {
  AddFile(path: string, bytes: Uint8Array): void;
  Open(scene: string, camera: string | null, style: string | null): string[];
  SetStyle(style: string | null): void;
  Pixels(width: number, height: number, calibrated: boolean): MemoryView;
  Process(seconds: number, turn: number): string;
  Tap(across: number, down: number): void;
  IsCalibrated(): boolean;
}
