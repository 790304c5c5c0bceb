// O(n log n log D), 93 or 97 points: a Fenwick tree over x - d gives, for each station, the
// extremes of the earlier stations that are too far from it.
#include <algorithm>
#include <vector>
using namespace std;
using ll = long long;
const ll FAR = 1LL << 60;

long long find_shortcut(int n, vector<int> l, vector<int> d, int c) {
  vector<ll> x(n);
  for (int i = 1; i < n; i++) x[i] = x[i - 1] + l[i - 1];
  vector<ll> lefts(n);
  for (int i = 0; i < n; i++) lefts[i] = x[i] - d[i];
  sort(lefts.begin(), lefts.end());
  auto below = [&](ll v) { return lower_bound(lefts.begin(), lefts.end(), v) - lefts.begin(); };

  auto reachable = [&](ll limit) {
    ll min_sum = -FAR, max_sum = FAR, min_span = 1, max_span = FAR, slack = limit - c;
    vector<ll> tree(n + 1, -FAR);
    ll left = FAR;
    for (int j = 0; j < n; j++) {
      ll right = -FAR;
      for (int k = below(x[j] + d[j] - limit); k > 0; k -= k & -k) right = max(right, tree[k]);
      if (right != -FAR) {
        min_sum = max(min_sum, x[j] + d[j] + right - slack);
        max_sum = min(max_sum, x[j] - d[j] + left + slack);
        min_span = max(min_span, x[j] + d[j] - left - slack);
        max_span = min(max_span, x[j] - d[j] - right + slack);
      }
      for (int k = below(x[j] - d[j]) + 1; k <= n; k += k & -k) tree[k] = max(tree[k], x[j] + d[j]);
      left = min(left, x[j] - d[j]);
    }
    for (int a = 0, b = 0; a < n; a++) {
      ll lowest = max(min_sum - x[a], min_span + x[a]);
      while (b > 0 && x[b - 1] >= lowest) b--;
      while (b < n && x[b] < lowest) b++;
      if (b < n && x[b] <= min(max_sum - x[a], max_span + x[a])) return true;
    }
    return false;
  };

  ll too_low = 0, enough = x[n - 1] + 2'000'000'000;
  while (enough - too_low > 1) {
    ll middle = (too_low + enough) / 2;
    (reachable(middle) ? enough : too_low) = middle;
  }
  return enough;
}
