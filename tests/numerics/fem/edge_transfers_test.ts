import { EdgeGraph } from "../../../numerics/fem/edge_graph.ts";
import { EdgeTransfers } from "../../../numerics/fem/edge_transfers.ts";
import { transferTerms } from "../../../numerics/fem/transfer_terms.ts";
import { Field } from "../../../numerics/linalg/field.ts";
import { assertClose, KINDS, operatorsOn, randomField, shaken, unitMesh } from "./fixtures.ts";

for (const { dimension, degree } of KINDS) {
  Deno.test(`a node's edges bring it its load, from built-in terms and from a plugin's: ${dimension}D P${degree}`, async () => {
    const operators = await operatorsOn(shaken(unitMesh(dimension)), 3, degree), graph = new EdgeGraph(operators);
    const [x, w] = [1, 2].map((seed) => randomField(operators, 4, seed)), load = new Field(operators.nodes, 4);
    const edges = new EdgeTransfers(operators, graph, x),
      { flux } = transferTerms(operators),
      { owned } = operators.space;
    for (const scale of [1, 3]) {
      const own = operators.stiffnessTerms(operators.cellVolumes.map((volume) => scale * volume));
      const transfers = [{ terms: flux[0], field: x, factor: -2 }, { terms: own, field: w, factor: 0.01 }];
      load.clear();
      for (const { terms, field, factor } of transfers) operators.assemble(terms).multiply(load, field, factor, load);
      edges.begin(transfers);
      for (let node = 0; node < owned; node++) edges.nodes.add(node);
      edges.require();
      const received = new Float64Array(load.data.length);
      edges.edges.list().forEach((edge, row) => {
        for (let c = 0; c < 4; c++) {
          received[4 * graph.ends[2 * edge] + c] += edges.data[4 * row + c];
          received[4 * graph.ends[2 * edge + 1] + c] -= edges.data[4 * row + c];
        }
      });
      assertClose(received, load.data, 1e-12);
    }
  });
}
