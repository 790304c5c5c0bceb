// O(n^3), 38 points: under every express line, finds the diameter in linear time.
#include <algorithm>
#include <climits>
#include <cstdlib>
#include <vector>
using namespace std;
using ll = long long;
const ll FAR = 1LL << 60;

long long find_shortcut(int n, vector<int> l, vector<int> d, int c) {
  vector<ll> x(n), depth(n);
  for (int i = 1; i < n; i++) x[i] = x[i - 1] + l[i - 1];
  vector<int> queue(n);

  auto diameter = [&](int a, int b) {
    // What lies beyond a or b folds into one spur of the ring.
    ll longest = 0;
    copy(d.begin(), d.end(), depth.begin());
    auto fold = [&](int from, int into) {
      ll branch = depth[from] + abs(x[from] - x[into]);
      longest = max(longest, branch + depth[into]);
      depth[into] = max(depth[into], branch);
    };
    for (int i = 0; i < a; i++) fold(i, i + 1);
    for (int i = n - 1; i > b; i--) fold(i, i - 1);

    // Stations within half the ring behind j wait in a queue; the rest are nearer the other way.
    ll girth = x[b] - x[a] + c, round = -FAR;
    auto lead = [&](int i) { return depth[i] - x[i]; };
    for (int j = a, i = a, head = 0, tail = 0; j <= b; j++) {
      for (; 2 * (x[j] - x[i]) > girth; i++) round = max(round, depth[i] + x[i]);
      while (head < tail && queue[head] < i) head++;
      if (head < tail) longest = max(longest, lead(queue[head]) + x[j] + depth[j]);
      longest = max(longest, round + girth - x[j] + depth[j]);
      while (head < tail && lead(queue[tail - 1]) <= lead(j)) tail--;
      queue[tail++] = j;
    }
    return longest;
  };

  ll least = LLONG_MAX;
  for (int b = 0; b < n; b++)
    for (int a = 0; a < b; a++) least = min(least, diameter(a, b));
  return least;
}
