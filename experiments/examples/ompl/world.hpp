// A scene's geometry, with a fast check of poses and a continuous check of motions. OMPL brings neither.
#pragma once

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <vector>

using json = nlohmann::json;

struct Vec { double x, y; };
static Vec operator+(Vec a, Vec b) { return {a.x + b.x, a.y + b.y}; }
static Vec operator-(Vec a, Vec b) { return {a.x - b.x, a.y - b.y}; }
static Vec operator*(Vec a, double k) { return {a.x * k, a.y * k}; }
static double dot(Vec a, Vec b) { return a.x * b.x + a.y * b.y; }
static double cross(Vec a, Vec b) { return a.x * b.y - a.y * b.x; }
static double norm(Vec a) { return std::sqrt(dot(a, a)); }
static Vec turn(Vec v, double c, double s) { return {c * v.x - s * v.y, s * v.x + c * v.y}; }

struct Edge { Vec a, b; bool convexAtA; };
struct Pose { Vec p; double theta; };
struct Box {
  double x0, y0, x1, y1;
  static Box around(Vec a, Vec b, double pad = 0) {
    return {std::min(a.x, b.x) - pad, std::min(a.y, b.y) - pad, std::max(a.x, b.x) + pad, std::max(a.y, b.y) + pad};
  }
  bool meets(const Box &o) const { return x0 <= o.x1 && o.x0 <= x1 && y0 <= o.y1 && o.y0 <= y1; }
  void grow(const Box &o) { *this = {std::min(x0, o.x0), std::min(y0, o.y0), std::max(x1, o.x1), std::max(y1, o.y1)}; }
};

static bool segmentsMeet(Vec a, Vec b, Vec c, Vec d) {
  return cross(b - a, c - a) * cross(b - a, d - a) <= 0 && cross(d - c, a - c) * cross(d - c, b - c) <= 0 &&
         Box::around(a, b).meets(Box::around(c, d));
}
static double distance2(Vec p, Vec a, Vec b) {
  Vec e = b - a;
  double l = dot(e, e), t = l > 0 ? std::clamp(dot(p - a, e) / l, 0.0, 1.0) : 0;
  Vec r = p - a - e * t;
  return dot(r, r);
}
static bool within(Vec a, Vec b, const Edge &e, double d) {
  return Box::around(a, b, d).meets(Box::around(e.a, e.b)) &&
         (segmentsMeet(a, b, e.a, e.b) ||
          std::min({distance2(a, e.a, e.b), distance2(b, e.a, e.b), distance2(e.a, a, b), distance2(e.b, a, b)}) <= d * d);
}
// +1 or -1 where the edge crosses the ray from p toward +x; summed, the winding number.
static int winding(Vec p, const Edge &e) {
  if ((e.a.y > p.y) == (e.b.y > p.y)) return 0;
  int up = e.b.y > e.a.y ? 1 : -1;
  return cross(e.b - e.a, p - e.a) * up > 0 ? up : 0;
}

class EdgeTree {
 public:
  explicit EdgeTree(std::vector<Edge> edges) : edges_(std::move(edges)) { if (!edges_.empty()) build(0, edges_.size()); }
  template <class Visit> void query(const Box &box, Visit visit) const {
    for (size_t i = 0; i < nodes_.size();) {
      const Node &n = nodes_[i];
      if (!n.box.meets(box)) { i = n.skip; continue; }
      if (n.edge >= 0) visit(edges_[n.edge]);
      ++i;
    }
  }

 private:
  struct Node { Box box; int edge; size_t skip; };
  void build(size_t lo, size_t hi) {
    Box box = Box::around(edges_[lo].a, edges_[lo].b);
    for (size_t i = lo; i < hi; ++i) box.grow(Box::around(edges_[i].a, edges_[i].b));
    size_t self = nodes_.size(), mid = (lo + hi) / 2;
    nodes_.push_back({box, hi - lo == 1 ? int(lo) : -1, 0});
    if (hi - lo > 1) {
      bool wide = box.x1 - box.x0 > box.y1 - box.y0;
      std::nth_element(&edges_[lo], &edges_[mid], &edges_[0] + hi, [&](auto &p, auto &q) {
        return wide ? p.a.x + p.b.x < q.a.x + q.b.x : p.a.y + p.b.y < q.a.y + q.b.y;
      });
      build(lo, mid);
      build(mid, hi);
    }
    nodes_[self].skip = nodes_.size();
  }
  std::vector<Edge> edges_;
  std::vector<Node> nodes_;
};

struct World {
  std::vector<Edge> robot;
  EdgeTree obstacles;
  double radius, tolerance;

  bool isFree(Pose q) const {
    static thread_local std::vector<Edge> placed;
    double c = std::cos(q.theta), s = std::sin(q.theta);
    placed.clear();
    for (auto &e : robot) placed.push_back({q.p + turn(e.a, c, s), {}, false});
    Box box = Box::around(placed[0].a, placed[0].a);
    for (size_t i = 0; i < placed.size(); ++i) {
      placed[i].b = placed[(i + 1) % placed.size()].a;
      box.grow(Box::around(placed[i].a, placed[i].a));
    }
    bool hit = false;
    obstacles.query(box, [&](const Edge &o) {
      int turns = 0;
      for (size_t i = 0; i < placed.size() && !hit; ++i) {
        hit = segmentsMeet(placed[i].a, placed[i].b, o.a, o.b);
        turns += winding(o.a, placed[i]);
      }
      hit = hit || turns != 0;
    });
    if (hit) return false;
    int turns = 0;
    Vec p = placed[0].a;
    obstacles.query({p.x, p.y, 1e300, p.y}, [&](const Edge &o) { turns += winding(p, o); });
    return turns == 0;
  }

  // A point with acceleration at most `bend` stays within bend * h^2 / 8 of its chord.
  template <class At> bool misses(At at, double bend, const Edge &e, double t0, Vec a, double t1, Vec b) const {
    double slack = bend * (t1 - t0) * (t1 - t0) / 8;
    if (!within(a, b, e, slack + tolerance)) return true;
    if (slack < tolerance) return false;
    double t = (t0 + t1) / 2;
    Vec m = at(t);
    return misses(at, bend, e, t0, a, t, m) && misses(at, bend, e, t, m, t1, b);
  }

  // From a free pose, first contact is always a convex vertex meeting an edge.
  bool sweepIsFree(Pose from, Vec d, double w) const {
    static thread_local std::vector<const Edge *> near;
    near.clear();
    obstacles.query(Box::around(from.p, from.p + d, radius), [&](const Edge &o) {
      if (within(from.p, from.p + d, o, radius + tolerance)) near.push_back(&o);
    });
    if (near.empty()) return true;
    double c0 = std::cos(from.theta), s0 = std::sin(from.theta), c1 = std::cos(from.theta + w), s1 = std::sin(from.theta + w);
    for (auto &r : robot) {
      if (!r.convexAtA) continue;
      auto at = [&](double t) { return from.p + d * t + turn(r.a, std::cos(from.theta + w * t), std::sin(from.theta + w * t)); };
      Vec a = from.p + turn(r.a, c0, s0), b = from.p + d + turn(r.a, c1, s1);
      double bend = norm(r.a) * w * w;
      for (auto *o : near) if (!misses(at, bend, *o, 0, a, 1, b)) return false;
    }
    for (auto *o : near) {
      if (!o->convexAtA || distance2(o->a, from.p, from.p + d) > radius * radius * 1.000001) continue;
      Vec v = o->a - from.p;
      auto at = [&](double t) { return turn(v - d * t, std::cos(from.theta + w * t), -std::sin(from.theta + w * t)); };
      Vec a = turn(v, c0, -s0), b = turn(v - d, c1, -s1);
      double bend = w * w * std::max(norm(v), norm(v - d)) + 2 * std::abs(w) * norm(d);
      for (auto &r : robot) if (!misses(at, bend, r, 0, a, 1, b)) return false;
    }
    return true;
  }
};

// Appends a ring's edges with the solid on their left.
static void addRing(std::vector<Edge> &edges, const json &points, bool solidInside) {
  std::vector<Vec> ring;
  for (auto &p : points) ring.push_back({p[0], p[1]});
  size_t n = ring.size();
  double area = 0;
  for (size_t i = 0; i < n; ++i) area += cross(ring[i], ring[(i + 1) % n]);
  if ((area > 0) != solidInside) std::reverse(ring.begin(), ring.end());
  for (size_t i = 0; i < n; ++i) {
    Vec before = ring[(i + n - 1) % n], a = ring[i], b = ring[(i + 1) % n];
    edges.push_back({a, b, cross(a - before, b - a) >= 0});
  }
}

static World worldOf(const json &scene) {
  std::vector<Edge> robot, obstacles;
  addRing(robot, scene["robot"], true);
  for (auto &o : scene["obstacles"]) {
    addRing(obstacles, o["outer"], true);
    for (auto &hole : o.value("holes", json::array())) addRing(obstacles, hole, false);
  }
  double x0 = scene["bounds"]["min"][0], y0 = scene["bounds"]["min"][1], x1 = scene["bounds"]["max"][0], y1 = scene["bounds"]["max"][1];
  double radius = 0;
  for (auto &e : robot) radius = std::max(radius, norm(e.a));
  if (scene.value("confine", "body") == "body") {
    double m = 2 * radius;
    addRing(obstacles, json{{x0 - m, y0 - m}, {x1 + m, y0 - m}, {x1 + m, y1 + m}, {x0 - m, y1 + m}}, true);
    addRing(obstacles, json{{x0, y0}, {x1, y0}, {x1, y1}, {x0, y1}}, false);
  }
  return {robot, EdgeTree(obstacles), radius, 1e-11 * std::hypot(x1 - x0, y1 - y0)};
}
