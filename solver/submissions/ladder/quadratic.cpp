// O(n^2 log D), 71 points: bisects the diameter. Each pair that is too far apart must take the
// express line (a, b), which bounds x[a] + x[b] and x[b] - x[a] on both sides.
#include <algorithm>
#include <vector>
using namespace std;
using ll = long long;
const ll FAR = 1LL << 60;

long long find_shortcut(int n, vector<int> l, vector<int> d, int c) {
  vector<ll> x(n);
  for (int i = 1; i < n; i++) x[i] = x[i - 1] + l[i - 1];

  auto reachable = [&](ll limit) {
    ll min_sum = -FAR, max_sum = FAR, min_span = 1, max_span = FAR, slack = limit - c;
    for (int j = 0; j < n; j++)
      for (int i = 0; i < j; i++) {
        ll left = x[i] - d[i], right = x[i] + d[i];
        if (x[j] + d[j] - left <= limit) continue;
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
