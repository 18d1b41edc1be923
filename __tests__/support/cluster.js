// A cluster in the folder c with two graphs, stored queries and a policy.
import { jsonLines, withEngine } from "./engine.js";

export const SHOP = "node Item { sku: String @key  price: I32?  note: String? }\n";
export const CRM = "node Person { name: String @key  age: I32? }\n";

export const DECLARED = `version: 1
graphs:
  shop:
    schema: shop.pg
    queries: queries/
  crm:
    schema: crm.pg
    queries: [crm.gq]
policies:
  base:
    file: base.yaml
    applies_to: [shop, crm]
`;

export const policyFor = (actor) => `version: 1
groups:
  staff: [${actor}]
rules:
  - id: staff-can-read
    allow:
      actors: { group: staff }
      actions: [read, invoke_query]
`;

export const itemsQuery = (property) =>
  `query items() { match { $i: Item } return { $i.sku as sku, $i.${property} as value } order { $i.sku } }\n`;

export const peopleQuery = (property) =>
  `query people() { match { $p: Person } return { $p.name as name, $p.${property} as value } }\n`;

const ROWS = {
  shop: [
    { type: "Item", data: { sku: "a", price: 3, note: "n" } },
    { type: "Item", data: { sku: "b", price: 4 } },
  ],
  crm: [{ type: "Person", data: { name: "ada", age: 36 } }],
};

export const BEFORE = {
  shop: ['Item a {"note":"n","price":3,"sku":"a"}', 'Item b {"price":4,"sku":"b"}'],
  crm: ['Person ada {"age":36,"name":"ada"}'],
};

/** Its transform shows if it runs twice, and each stored query fits only the proposed schema. */
export const IN_PLACE = {
  files: {
    "c/shop.pg": SHOP.replace("price: I32?", "cents: I32?  price: I32?"),
    "c/queries/items.gq": itemsQuery("cents"),
    "t.mjs":
      "export default ({ data, ...row }) => ({ ...row, data: { ...data, cents: data.price * 100, price: data.price + 1 } });",
    "c/crm.pg": CRM.replace("age: I32?", 'years: I32? @rename_from("age")'),
    "c/crm.gq": peopleQuery("years"),
  },
  rows: {
    shop: [
      'Item a {"cents":300,"note":"n","price":4,"sku":"a"}',
      'Item b {"cents":400,"price":5,"sku":"b"}',
    ],
    crm: ['Person ada {"name":"ada","years":36}'],
  },
};

/** The engine refuses the change of one graph, and the other graph does not change. */
export const REBUILT = {
  files: {
    ...IN_PLACE.files,
    "c/shop.pg": SHOP.replace("price: I32?", "cents: I32?  price: I64?"),
    "c/crm.pg": CRM,
    "c/crm.gq": peopleQuery("age"),
  },
  rows: { shop: IN_PLACE.rows.shop, crm: BEFORE.crm },
};

const OPERATOR = JSON.stringify({
  version: 1,
  targets: {
    prod: { kind: "server", endpoint: "https://c.example" },
    cloud: { kind: "managed", endpoint: "https://c.example" },
  },
});

export function withTwoGraphs(engine) {
  const { release } = engine;
  const space = withEngine(engine, {
    "c/cluster.yaml": DECLARED,
    "c/shop.pg": SHOP,
    "c/crm.pg": CRM,
    "c/queries/items.gq": itemsQuery("price"),
    "c/crm.gq": peopleQuery("age"),
    "c/base.yaml": policyFor("ada"),
    "omnigraph-plan.yaml": "config: c\nrules: { property-renamed: allow, type-widened: allow }\n",
    ...(release >= "0.14" && { ".omnigraph/config.yaml": OPERATOR }),
  });
  const at = (root) =>
    release < "0.12" ? "--config c" : `${release < "0.14" ? "--cluster" : "--target"} ${root}`;
  const folder = (root = "./c") => `${release < "0.14" ? "" : at(root)} --config c`;
  const json = (command) => JSON.parse(space.sh(`other-writer ${command} --json`));
  function lockOf(root = "./c") {
    const status = json(`cluster status ${at(root)}`);
    return (status.state_observations ?? status).lock_id ?? null;
  }
  function direct(command) {
    space.sh(`other-writer ${command}`);
    const id = release >= "0.12" && lockOf();
    if (id) space.sh(`other-writer cluster force-unlock ${id} ${at("./c")}`);
  }
  const applyFolder = () => direct(`cluster apply ${folder()} --as ada`);
  if (release < "0.12") direct("cluster import --config c");
  applyFolder();
  for (const [id, rows] of Object.entries(ROWS)) {
    space.write("rows.jsonl", jsonLines(rows));
    direct(`load --mode overwrite --data rows.jsonl ${space.at(`c/graphs/${id}.omni`)}`);
  }
  const propose = (files) =>
    Object.entries(files).forEach(([path, text]) => space.write(path, text));
  return {
    ...space,
    direct,
    applyFolder,
    lockOf,
    propose,
    migrate: "schema migrate --as ada --yes",
    /** Proposes the files, with the transform as a saved step of the graph shop. */
    async proposeSaved({ files }) {
      const { "c/crm.pg": schema, "c/crm.gq": queries, ...own } = files;
      propose(own);
      const saving = await space.run(
        "schema migrate --graph shop --transform t.mjs --rehearse --save",
      );
      expect(saving).toMatchObject({ code: 0 });
      propose({ "c/crm.pg": schema, "c/crm.gq": queries });
    },
    rowsIn: (root = "c") =>
      Object.fromEntries(
        Object.keys(ROWS).map((id) => [id, space.rowsOf(`${root}/graphs/${id}.omni`)]),
      ),
    /** What the engine would still change, if it applied the user's own folder. */
    pending: (root) => json(`cluster plan ${folder(root)}`).changes.map(({ resource }) => resource),
    useRoot: (root) => space.write("c/cluster.yaml", `${DECLARED}storage: ${space.path(root)}\n`),
  };
}

const STEPS = '"cluster apply"*|"cluster import"*|"cluster force-unlock"*|load*|optimize*|export*';

/** Kills the planner as the engine starts its step of this number, which the engine then finishes alone. */
export const killAtStep = ({ write, path }, number) => {
  write("steps", "");
  write(
    "before-engine",
    `case "$*" in ${STEPS}) echo >> '${path("steps")}'
      if [ $(wc -l < '${path("steps")}') -eq ${number} ]; then rm '${path("before-engine")}'; kill -9 $PPID; fi;; esac`,
  );
};

/** Kills a run at each of its steps in turn, and runs it again. Gives the number of steps. */
export async function killedAtEveryStep(setUp, flags, check) {
  for (let number = 1; ; number++) {
    const space = await setUp();
    killAtStep(space, number);
    const first = await space.run(`${space.migrate} ${flags}`.trim());
    const isKilled = !space.succeeds("test -f before-engine");
    space.sh("rm -f before-engine");
    const last = isKilled ? await space.run(`${space.migrate} ${flags}`.trim()) : first;
    expect({ number, ...last }).toMatchObject({ number, code: 0 });
    await check(space);
    if (!isKilled) return number - 1;
  }
}
