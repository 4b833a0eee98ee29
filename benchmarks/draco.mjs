// Writes a knobbly ball of a million triangles with Draco, and prints the least milliseconds that reading it takes.
import { Document, NodeIO } from "@gltf-transform/core";
import { KHRDracoMeshCompression } from "@gltf-transform/extensions";
import draco from "draco3dgltf";

const ROWS = 500, COLUMNS = 1000, positions = [], normals = [], places = [], indices = [];
for (let y = 0; y <= ROWS; y++) {
  for (let x = 0; x <= COLUMNS; x++) {
    const around = 2 * Math.PI * x / COLUMNS, down = Math.PI * (y + 0.5) / (ROWS + 1), i = y * (COLUMNS + 1) + x;
    const unit = [Math.sin(around) * Math.sin(down), Math.cos(down), Math.cos(around) * Math.sin(down)];
    const radius = 1 + 0.08 * unit.reduce((product, part) => product * Math.sin(7 * part), 1);
    positions.push(...unit.map(part => part * radius));
    normals.push(...unit);
    places.push(x / COLUMNS, y / ROWS);
    if (x < COLUMNS && y < ROWS) indices.push(i, i + COLUMNS + 1, i + COLUMNS + 2, i, i + COLUMNS + 2, i + 1);
  }
}

const model = new Document(), buffer = model.createBuffer();
const list = (type, values) => model.createAccessor().setType(type).setArray(values).setBuffer(buffer);
const ball = model.createPrimitive().setIndices(list("SCALAR", new Uint32Array(indices)))
  .setAttribute("POSITION", list("VEC3", new Float32Array(positions)))
  .setAttribute("NORMAL", list("VEC3", new Float32Array(normals)))
  .setAttribute("TEXCOORD_0", list("VEC2", new Float32Array(places)));
model.createScene().addChild(model.createNode().setMesh(model.createMesh().addPrimitive(ball)));
model.createExtension(KHRDracoMeshCompression).setRequired(true);
const io = new NodeIO().registerExtensions([KHRDracoMeshCompression]).registerDependencies({
  "draco3d.encoder": await draco.createEncoderModule(),
  "draco3d.decoder": await draco.createDecoderModule(),
});
await io.write(process.argv[2], model);

let least = Infinity;
for (let round = 0; round < 4; round++) {
  const start = performance.now();
  await io.read(process.argv[2]);
  least = Math.min(least, performance.now() - start);
}

console.log(least);
