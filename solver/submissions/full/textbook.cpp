// O(n log n + n log D): sort once, bisect the diameter, check each guess in linear time.
//
// With left = x - d and right = x + d, stations i < j are right[j] - left[i] apart. Each pair that
// is too far apart must take the express line (a, b), which bounds x[a] + x[b] and x[b] - x[a].
#include <algorithm>
#include <vector>

#include "shortcut.h"

using ll = long long;
const ll FAR = 1LL << 60;

struct Reach {
  ll left, right;
};

long long find_shortcut(int n, std::vector<int> l, std::vector<int> d, int c) {
  std::vector<ll> x(n);
  for (int i = 1; i < n; i++) x[i] = x[i - 1] + l[i - 1];

  std::vector<Reach> by_left(n);
  for (int i = 0; i < n; i++) by_left[i] = {x[i] - d[i], x[i] + d[i]};
  std::vector<Reach> by_right = by_left;
  std::sort(by_left.begin(), by_left.end(), [](Reach a, Reach b) { return a.left < b.left; });
  std::sort(by_right.begin(), by_right.end(), [](Reach a, Reach b) { return a.right < b.right; });

  // Of the stations that pair with j, only the best two matter: the best may be j itself.
  auto same = [](Reach a, Reach b) { return a.left == b.left && a.right == b.right; };
  auto reachable = [&](ll limit) {
    ll min_sum = -FAR, max_sum = FAR, min_span = 1, max_span = FAR, slack = limit - c;
    Reach best{FAR, -FAR}, second = best;
    int taken = 0;
    for (Reach j : by_right) {
      for (; taken < n && j.right - by_left[taken].left > limit; taken++) {
        Reach i = by_left[taken];
        if (i.right > best.right) second = best, best = i;
        else if (i.right > second.right) second = i;
      }
      ll right = (same(best, j) ? second : best).right;
      if (right == -FAR) continue;
      ll left = by_left[same(by_left[0], j) ? 1 : 0].left;
      min_sum = std::max(min_sum, j.right + right - slack);
      max_sum = std::min(max_sum, j.left + left + slack);
      min_span = std::max(min_span, j.right - left - slack);
      max_span = std::min(max_span, j.left - right + slack);
    }
    if (min_sum > max_sum || min_span > max_span) return false;

    int by_sum = n, by_span = 0;  // the first b that each lower bound allows
    for (int a = 0; a < n; a++) {
      while (by_sum > 0 && x[a] + x[by_sum - 1] >= min_sum) by_sum--;
      while (by_span < n && x[by_span] - x[a] < min_span) by_span++;
      int b = std::max(by_sum, by_span);
      if (b < n && x[a] + x[b] <= max_sum && x[b] - x[a] <= max_span) return true;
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
