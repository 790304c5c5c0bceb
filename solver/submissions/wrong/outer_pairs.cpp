// Wrong: looks only at pairs with an outermost station in them, as one may in a tree.
#include <algorithm>
#include <vector>
using namespace std;
using ll = long long;
const ll FAR = 1LL << 60;

long long find_shortcut(int n, vector<int> l, vector<int> d, int c) {
  vector<ll> x(n);
  for (int i = 1; i < n; i++) x[i] = x[i - 1] + l[i - 1];
  int first = 0, last = n - 1;  // the stations that reach farthest left and right
  for (int i = 0; i < n; i++) {
    if (x[i] - d[i] < x[first] - d[first]) first = i;
    if (x[i] + d[i] > x[last] + d[last]) last = i;
  }

  auto reachable = [&](ll limit) {
    ll min_sum = -FAR, max_sum = FAR, min_span = 1, max_span = FAR, slack = limit - c;
    auto serve = [&](int i, int j) {
      ll left = x[i] - d[i], right = x[i] + d[i];
      if (i == j || x[j] + d[j] - left <= limit) return;
      min_sum = max(min_sum, x[j] + d[j] + right - slack);
      max_sum = min(max_sum, x[j] - d[j] + left + slack);
      min_span = max(min_span, x[j] + d[j] - left - slack);
      max_span = min(max_span, x[j] - d[j] - right + slack);
    };
    for (int k = 0; k < n; k++) serve(first, k), serve(k, last);  // the mistake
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
