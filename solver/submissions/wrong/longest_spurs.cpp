// Wrong: looks only at the 50 longest spurs and at the ends of the main line.
#include <algorithm>
#include <numeric>
#include <vector>
using namespace std;
using ll = long long;
const ll FAR = 1LL << 60;

long long find_shortcut(int n, vector<int> l, vector<int> d, int c) {
  vector<ll> x(n);
  for (int i = 1; i < n; i++) x[i] = x[i - 1] + l[i - 1];
  vector<int> chosen(n);
  iota(chosen.begin(), chosen.end(), 0);
  stable_sort(chosen.begin(), chosen.end(), [&](int i, int j) { return d[i] > d[j]; });
  chosen.resize(min(n, 50));  // the mistake
  chosen.insert(chosen.end(), {0, n - 1});

  auto reachable = [&](ll limit) {
    ll min_sum = -FAR, max_sum = FAR, min_span = 1, max_span = FAR, slack = limit - c;
    for (int j : chosen)
      for (int i : chosen) {
        ll left = x[i] - d[i], right = x[i] + d[i];
        if (i >= j || x[j] + d[j] - left <= limit) continue;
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
