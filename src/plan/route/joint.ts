// One apply changes every graph of a cluster, so the route of one graph can skip the steps of another.
import type { GraphPlan, Plan } from "../plan.js";
import type { RouteAction } from "./actions.js";
import { newRootOf } from "./cluster.js";
import { placeholderNote } from "./notes.js";
import type { Route } from "./route.js";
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

const UNPLANNED =
  "An apply of the cluster changes all its graphs, and this plan does not show the others. Follow these steps only if no other graph's schema has changed.";

function jointRoute(graph: GraphPlan, all: readonly GraphPlan[]): Route {
  const { plan } = graph;
  const { route } = plan;
  const target = routeTargetOf(plan);
  const { location } = target.routeArguments;
  if (location.kind !== "cluster" || !route.steps.some(({ action }) => action === "apply"))
    return route;
  const isAllPlanned = location.others?.every((id) => all.some((one) => one.id === id));
  if (!isAllPlanned && all.length === 1) return { ...route, notes: [UNPLANNED, ...route.notes] };
  const others = all.filter((one) => one !== graph && isChanging(one.plan));
  const isEntangled =
    others.some((one) => needsCare(one.plan)) ||
    (needsCare(plan) && others.some((one) => !isNew(one.plan)));
  if (!isEntangled) return route;
  const unfinished = others.find((one) => one.plan.unfinished);
  if (unfinished) {
    const summary = `The migration of ${unfinished.id ?? ""} is unfinished, and any apply of the cluster would end it and could lose its data. So no commands are given.`;
    return { ...route, summary, notes: [], steps: [] };
  }
  const isRebuild = [plan, ...others.map((one) => one.plan)].some(
    (one) => one.route.kind === "rebuild",
  );
  const together: RouteAction = {
    action: "manual",
    task: "migrate-together",
    cluster: location,
    others: others.flatMap(({ id }) => id ?? []),
    to: isRebuild ? newRootOf(location, target.engine.release)?.root : undefined,
  };
  const accept = route.steps.filter(({ action }) => action === "accept");
  const steps = toRouteSteps(
    [
      ...route.steps.filter(editsFiles),
      together,
      ...accept.map((): RouteAction => ({ action: "accept", isWhole: true })),
    ],
    target,
  );
  const outdated = placeholderNote(route.steps);
  const notes = route.notes.filter((note) => !outdated.includes(note));
  return { ...route, notes: [...notes, ...placeholderNote(steps)], steps };
}

export const withJointRoutes = (plans: readonly GraphPlan[]): GraphPlan[] =>
  plans.map((graph) => ({ ...graph, plan: { ...graph.plan, route: jointRoute(graph, plans) } }));
