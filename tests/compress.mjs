// Writes a GLB with the reference encoders: compress.mjs IN OUT meshopt|sequential|SPEED, where SPEED is Draco's 0 to 10.
import { NodeIO } from "@gltf-transform/core";
import { ALL_EXTENSIONS, EXTMeshoptCompression, KHRDracoMeshCompression } from "@gltf-transform/extensions";
import draco from "draco3dgltf";
import { MeshoptEncoder } from "meshoptimizer";

const [input, output, kind] = process.argv.slice(2);
await MeshoptEncoder.ready;
const io = new NodeIO().registerExtensions(ALL_EXTENSIONS)
  .registerDependencies({ "draco3d.encoder": await draco.createEncoderModule(), "meshopt.encoder": MeshoptEncoder });
const model = await io.read(input), speed = Number(kind) || 0;
if (kind === "meshopt") {
  model.createExtension(EXTMeshoptCompression).setRequired(true)
    .setEncoderOptions({ method: EXTMeshoptCompression.EncoderMethod.FILTER });
} else {
  model.createExtension(KHRDracoMeshCompression).setRequired(true).setEncoderOptions({
    method: KHRDracoMeshCompression.EncoderMethod[kind === "sequential" ? "SEQUENTIAL" : "EDGEBREAKER"],
    encodeSpeed: speed,
    decodeSpeed: speed,
    quantizationBits: { POSITION: 16, NORMAL: 12, TEX_COORD: 14, GENERIC: 14 },
  });
}

await io.write(output, model);
