// Wrong: after sorting, pairs a long spur with itself.
#include <algorithm>
#include <vector>
using namespace std;
using ll = long long;
const ll FAR = 1LL << 60;

long long find_shortcut(int n, vector<int> l, vector<int> d, int c) {
  vector<ll> x(n);
  for (int i = 1; i < n; i++) x[i] = x[i - 1] + l[i - 1];
  vector<pair<ll, ll>> by_left(n);
  vector<int> by_right(n);
  for (int i = 0; i < n; i++) by_left[i] = {x[i] - d[i], x[i] + d[i]}, by_right[i] = i;
  sort(by_left.begin(), by_left.end());
  sort(by_right.begin(), by_right.end(), [&](int i, int j) { return x[i] + d[i] < x[j] + d[j]; });

  auto reachable = [&](ll limit) {
    ll min_sum = -FAR, max_sum = FAR, min_span = 1, max_span = FAR, slack = limit - c;
    ll left = by_left[0].first, right = -FAR;
    int taken = 0;
    for (int j : by_right) {
      while (taken < n && x[j] + d[j] - by_left[taken].first > limit)
        right = max(right, by_left[taken++].second);  // the mistake: this may be j
      if (taken == 0) continue;
      min_sum = max(min_sum, x[j] + d[j] + right - slack);
      max_sum = min(max_sum, x[j] - d[j] + left + slack);
      min_span = max(min_span, x[j] + d[j] - left - slack);
      max_span = min(max_span, x[j] - d[j] - right + slack);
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
