
// The rule and the constants of `plot/labels.rs`, which explains them: a label is clearly nearer to
// its own point than to any other, or has a leader that runs over no other point.
const CLOSE_GAPS = [6, 9];
const LEADER_GAPS = [17, 25, 35, 48, 64, 84, 108];
const LABEL_DIRECTIONS = 16;
const CLEARLY_FURTHER = 1.7;
const [TOUCHING, OVERLAPPING] = [5, 7];
const [COST_OF_CROSSED_LINE, COST_OF_CROSSED_LEADER, COST_OF_TOUCHED_POINT] = [14, 60, 120];

function distance(a, b) {
  return Math.hypot(a.x - b.x, a.y - b.y);
}

function nearestIn(area, { x, y }) {
  return { x: clamp(x, area.left, area.right), y: clamp(y, area.top, area.bottom) };
}

function distanceToArea(area, point) {
  return distance(point, nearestIn(area, point));
}

function distanceToSegment(point, [from, to]) {
  const along = (point.x - from.x) * (to.x - from.x) + (point.y - from.y) * (to.y - from.y);
  return distance(point, between(from, to, clamp(along / distance(from, to) ** 2, 0, 1)));
}

function between(from, to, fraction) {
  return { x: from.x + fraction * (to.x - from.x), y: from.y + fraction * (to.y - from.y) };
}

function segmentsCross(first, second) {
  const side = ([a, b], { x, y }) => (b.x - a.x) * (y - a.y) - (b.y - a.y) * (x - a.x);
  const separates = (line, ends) => side(line, ends[0]) * side(line, ends[1]) < 0;
  return separates(first, second) && separates(second, first);
}

function crossesArea(segment, area) {
  const diagonal = (from, to) => [{ x: area.left, y: from }, { x: area.right, y: to }];
  return distanceToArea(area, segment[1]) === 0 ||
    segmentsCross(segment, diagonal(area.top, area.bottom)) ||
    segmentsCross(segment, diagonal(area.bottom, area.top));
}

function areasOverlap(a, b) {
  return a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
}

// The area whose nearest point is `gap` from `at`.
function areaBeside(at, gap, direction, width, height) {
  const angle = (2 * Math.PI * direction) / LABEL_DIRECTIONS;
  const offset = (part, size) => part * gap + (Math.abs(part) < 0.01 ? 0 : (Math.sign(part) * size) / 2);
  const [x, y] = [at.x + offset(Math.cos(angle), width), at.y - offset(Math.sin(angle), height)];
  return { x, y, left: x - width / 2, right: x + width / 2, top: y - height / 2, bottom: y + height / 2 };
}

function isFree({ area, leader }, { frame, placed }, nearby) {
  const collides = (other) =>
    areasOverlap(other.area, area) ||
    (other.leader && crossesArea(other.leader, area)) ||
    (leader && crossesArea(leader, other.area));
  return area.left >= frame.left && area.right <= frame.right &&
    area.top >= frame.top && area.bottom <= frame.bottom &&
    nearby.every((point) => distanceToArea(area, point) >= point.radius) &&
    !placed.some(collides);
}

function isNearest(area, own, rivals) {
  return rivals.every((rival) =>
    distanceToArea(area, rival) >= CLEARLY_FURTHER * distanceToArea(area, own) &&
    distance(area, rival) > distance(area, own));
}

function leadsOnlyToItsOwn(leader, rivals) {
  return rivals.every((rival) =>
    distance(leader[0], rival) <= OVERLAPPING || distanceToSegment(rival, leader) >= TOUCHING);
}

function costOfFaults({ area, leader }, lines, placed, rivals) {
  const covered = COST_OF_CROSSED_LINE * lines.filter((line) => crossesArea(line, area)).length;
  if (!leader) return covered;
  const crossed = placed.filter((other) => other.leader && segmentsCross(leader, other.leader));
  const touched = rivals.filter((rival) =>
    distanceToSegment(rival, leader) < Math.min(TOUCHING, 0.95 * distance(leader[0], rival)) ||
    distanceToArea(area, rival) < 2 * TOUCHING);
  return covered + COST_OF_CROSSED_LEADER * crossed.length + COST_OF_TOUCHED_POINT * touched.length;
}

// `scene` has the frame, and the points, lines and labels that are in it. Null if there is no room.
function placeLabel(own, scene) {
  const [width, height] = [textWidth(own.label) + 4, TEXT_SIZE + 2];
  const reach = LEADER_GAPS.at(-1) + width + height;
  const nearby = scene.points.filter((point) => distance(point, own) < reach);
  const lines = scene.lines.filter((line) => distanceToSegment(own, line) < reach);
  const rivals = nearby.filter((point) => point !== own);
  let best = null;
  for (const gap of [...CLOSE_GAPS, ...LEADER_GAPS]) {
    for (let direction = 0; direction < LABEL_DIRECTIONS && !(best?.cost <= gap); direction++) {
      const area = areaBeside(own, gap, direction, width, height);
      const place = { area, leader: LEADER_GAPS.includes(gap) && [own, nearestIn(area, own)] };
      if (!isFree(place, scene, nearby)) continue;
      if (!(place.leader ? leadsOnlyToItsOwn(place.leader, rivals) : isNearest(area, own, rivals))) continue;
      const cost = gap + costOfFaults(place, lines, scene.placed, rivals);
      if (!(best?.cost <= cost)) best = { ...place, cost };
    }
  }
  return best;
}

// The ringed points' labels are placed first.
function drawLabels(points, lines, frame) {
  const scene = { frame, points, lines, placed: [] };
  const labelled = points.filter((point) => point.label).sort((a, b) => b.isRinged - a.isRinged);
  return labelled.flatMap((point) => {
    const place = placeLabel(point, scene);
    if (!place) return [];
    scene.placed.push(place);
    const label = svgElement("g", { "data-label-of": point.codec });
    if (place.leader) {
      const [from, to] = place.leader;
      label.append(svgLine([between(from, to, 3 / distance(from, to)), to], INK, 0.7));
    }
    label.append(svgText(point.label, place.area, "middle", { class: "label" }));
    return [label];
  });
}
