// One apply changes every graph of a cluster, so the route of one graph can skip the steps of another.
import type { GraphPlan, Plan } from "../plan.js";
import type { RouteAction } from "./actions.js";
import { newRootOf } from "./cluster.js";
import { withoutSteps } from "./find.js";
import { OTHER_GRAPHS_NOTE, placeholderNote } from "./notes.js";
import type { ClusterLocation, Route } from "./route.js";
import { toRouteSteps } from "./sentences.js";
import { routeTargetOf } from "./target.js";

const isChanging = ({ route, unfinished }: Plan): boolean =>
  route.kind !== "none" || unfinished !== undefined;

const isNew = ({ schemas }: Plan): boolean => schemas.before.source.text === "";

/** Whether an apply alone would be too little for the graph. A route with no steps is one that must not be followed. */
const needsCare = ({ verdict, route: { steps } }: Plan): boolean =>
  (verdict !== "safe" && verdict !== "none") ||
  steps.length === 0 ||
  steps.some(({ action }) => action === "export");

const editsFiles = (step: RouteAction): boolean =>
  step.action === "rename" ||
  step.action === "respell" ||
  (step.action === "manual" && step.task === "mend-queries");

const REMOVAL =
  '"schema migrate" never removes a graph. It stops, and prints the steps of the removal in their order.';

/** `others` are the ids of the graphs that change with this one, if that is known. `plans` are those of all that change. */
function migratingRoute(
  plan: Plan,
  cluster: ClusterLocation,
  others: readonly string[] | undefined,
  plans: readonly Plan[],
): Route {
  const { route } = plan;
  const target = routeTargetOf(plan);
  const isRebuild = plans.some((one) => one.route.kind === "rebuild");
  const to = isRebuild ? newRootOf(cluster, target.engine.release)?.root : undefined;
  // After a rebuild the switch comes first, and the migration prints both.
  const accepts = !isRebuild && route.steps.some(({ action }) => action === "accept");
  const steps = toRouteSteps(
    [
      ...route.steps.filter(editsFiles),
      { action: "manual", task: "migrate", cluster, others, to },
      ...(accepts ? [{ action: "accept", isWhole: others !== undefined } as const] : []),
    ],
    target,
  );
  const outdated = placeholderNote(route.steps);
  const notes = [
    ...route.notes.filter((note) => !outdated.includes(note)),
    ...(plans.some(({ removal }) => removal?.kind === "graph") ? [REMOVAL] : []),
    ...placeholderNote(steps),
  ];
  return { ...route, notes, steps };
}

function jointRoute(graph: GraphPlan, all: readonly GraphPlan[]): Route {
  const { route, routeArguments } = graph.plan;
  const { location } = routeArguments;
  const applies = route.steps.some(({ action }) => action === "apply");
  if (location.kind !== "cluster" || !applies || (all.length === 1 && !location.others?.length))
    return route;
  const notes = route.notes.filter((note) => note !== OTHER_GRAPHS_NOTE);
  const plan = { ...graph.plan, route: { ...route, notes } };
  if (all.length === 1) return migratingRoute(plan, location, undefined, [plan]);
  const others = all.filter((one) => one !== graph && isChanging(one.plan));
  const unfinished = others.find((one) => one.plan.unfinished);
  if (unfinished)
    return withoutSteps(
      route,
      `The migration of ${unfinished.id ?? ""} is unfinished, and any apply of the cluster would end it and could lose its data. So no commands are given.`,
    );
  const isEntangled =
    others.some((one) => needsCare(one.plan)) ||
    (needsCare(plan) && others.some((one) => !isNew(one.plan)));
  const ids = others.flatMap(({ id }) => id ?? []);
  return isEntangled
    ? migratingRoute(plan, location, ids, [plan, ...others.map((one) => one.plan)])
    : plan.route;
}

export const withJointRoutes = (plans: readonly GraphPlan[]): GraphPlan[] =>
  plans.map((graph) => ({ ...graph, plan: { ...graph.plan, route: jointRoute(graph, plans) } }));
