#include "base/kernels/draws.hpp"

#include <array>
#include <bit>
#include <cmath>
#include <numbers>
#include <span>

#include "base/kernels/targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "base/kernels/draws.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// Needs highway.h before it.
#include <hwy/contrib/math/math-inl.h>

#include "base/kernels/cells-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace edas::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using std::size_t;
using std::uint32_t;

constexpr hn::CappedTag<uint32_t, wide_lanes> du;
constexpr hn::Rebind<std::int32_t, std::remove_const_t<decltype(du)>> di;
constexpr hn::Rebind<float, std::remove_const_t<decltype(du)>> df;
constexpr size_t width = hn::MaxLanes(du);
using Words = decltype(hn::Zero(du));
using Floats = decltype(hn::Zero(df));

/// Blocks are stored in sheets of 16: the first word of each, then the second of each, and so on.
constexpr size_t sheet_size = 4 * wide_lanes;

constexpr size_t place_of(size_t block) {
  return block / wide_lanes * sheet_size + block % wide_lanes;
}

constexpr unsigned all_words = 15;  ///< a bit for each

/// One word that is wanted alone lies in the order of the blocks.
template <unsigned wanted>
constexpr size_t place_of_word(size_t block, size_t word) {
  return std::has_single_bit(wanted) ? block : place_of(block) + word * wide_lanes;
}

/// The words of a counter that differ between blocks.
struct Counters {
  Words item, trial, round;
};

#if HWY_TARGET == HWY_SCALAR

template <unsigned wanted = all_words, class Source>
void generate(const DrawAddress& address, size_t sheets, const Source& source, uint32_t* out) {
  for (size_t block = 0; block < sheets * wide_lanes; ++block) {
    const Counters c = source(block, 0, 0);
    const PhiloxBlock words =
        philox({hn::GetLane(c.item), hn::GetLane(c.trial), hn::GetLane(c.round), address.stream},
               address.key);
    for (size_t w = 0; w < 4; ++w) {
      if ((wanted >> w & 1) != 0) out[place_of_word<wanted>(block, w)] = words[w];
    }
  }
}

#else

constexpr hn::Repartition<std::uint64_t, std::remove_const_t<decltype(du)>> dw;

// The constants of Philox4x32-10.
constexpr uint32_t philox_rounds = 10;
constexpr uint32_t first_multiplier = 0xD2511F53U;
constexpr uint32_t second_multiplier = 0xCD9E8D57U;
constexpr uint32_t first_key_step = 0x9E3779B9U;
constexpr uint32_t second_key_step = 0xBB67AE85U;

/// Moves each odd lane onto the even lane before it.
HWY_INLINE Words high_halves(Words v) {
  return hn::BitCast(du, hn::ShiftRight<32>(hn::BitCast(dw, v)));
}

/// Philox on the even lanes. The multiplier reads only those, so the odd ones may hold anything,
/// and a product needs no shuffling into place.
struct EvenBlocks {
  Words a, b, c, d;

  HWY_INLINE void mix(Words key0, Words key1) {
    const Words p = hn::BitCast(du, hn::MulEven(a, hn::Set(du, first_multiplier)));
    const Words q = hn::BitCast(du, hn::MulEven(c, hn::Set(du, second_multiplier)));
    a = hn::Xor(high_halves(q), hn::Xor(b, key0));
    c = hn::Xor(high_halves(p), hn::Xor(d, key1));
    b = q;
    d = p;
  }
};

HWY_INLINE void store_merged(Words even, Words odd, uint32_t* out) {
  hn::Store(hn::OddEven(hn::BitCast(du, hn::ShiftLeft<32>(hn::BitCast(dw, odd))), even), du, out);
}

/// Fills `vectors` vectors of blocks at once, since one alone would wait on the multiplier. The
/// compiler drops the work for words that are not wanted.
template <size_t vectors, unsigned wanted, class Source>
HWY_INLINE void generate_some(const uint32_t* keys, uint32_t stream, size_t block,
                              const Source& source, uint32_t* HWY_RESTRICT out) {
  EvenBlocks even[vectors];
  EvenBlocks odd[vectors];
#pragma GCC unroll 4
  for (size_t v = 0; v < vectors; ++v) {
    const Counters first = source(block, v * width, 0);
    const Counters second = source(block, v * width, 1);
    even[v] = {first.item, first.trial, first.round, hn::Set(du, stream)};
    odd[v] = {second.item, second.trial, second.round, even[v].d};
  }
#pragma GCC unroll 10
  for (size_t round = 0; round < philox_rounds; ++round) {
    const Words key0 = hn::Set(du, keys[2 * round]);
    const Words key1 = hn::Set(du, keys[2 * round + 1]);
#pragma GCC unroll 4
    for (size_t v = 0; v < vectors; ++v) {
      even[v].mix(key0, key1);
      odd[v].mix(key0, key1);
    }
  }
#pragma GCC unroll 4
  for (size_t v = 0; v < vectors; ++v) {
    const auto store = [&](size_t w, Words of_even, Words of_odd) HWY_ATTR {
      if ((wanted >> w & 1) != 0)
        store_merged(of_even, of_odd, out + place_of_word<wanted>(block + v * width, w));
    };
    store(0, even[v].a, odd[v].a);
    store(1, even[v].b, odd[v].b);
    store(2, even[v].c, odd[v].c);
    store(3, even[v].d, odd[v].d);
  }
}

template <unsigned wanted = all_words, class Source>
void generate(const DrawAddress& address, size_t sheets, const Source source, uint32_t* out) {
  uint32_t keys[2 * philox_rounds];
  for (uint32_t round = 0; round < philox_rounds; ++round) {
    keys[2 * round] = address.key[0] + round * first_key_step;
    keys[2 * round + 1] = address.key[1] + round * second_key_step;
  }
  const uint32_t stream = address.stream;
  const size_t blocks = sheets * wide_lanes;
  size_t block = 0;
  for (; block + 2 * width <= blocks; block += 2 * width) {
    generate_some<2, wanted>(keys, stream, block, source, out);
  }
  if (block < blocks) generate_some<1, wanted>(keys, stream, block, source, out);
}

#endif

HWY_INLINE Words count_from(size_t first) {
  alignas(64) static constexpr uint32_t steps[wide_lanes] = {0, 1, 2,  3,  4,  5,  6,  7,
                                                             8, 9, 10, 11, 12, 13, 14, 15};
  return hn::Add(hn::Load(du, steps), hn::Set(du, static_cast<uint32_t>(first)));
}

// A source gives the counters of the blocks from `block + ahead` on, or in its even lanes those of
// the odd ones. The last two arguments are constants, so the compiler sees which words the vectors
// share, and works the first rounds out once for them all.

/// A sheet is four items in 16 trials.
struct AcrossTrials {
  size_t first_block;
  uint32_t first_trial, round;
  HWY_INLINE Counters operator()(size_t block, size_t ahead, size_t odd) const {
    const size_t lane = 2 * width >= wide_lanes ? ahead % wide_lanes : block % wide_lanes + ahead;
    return {
        hn::Set(du, static_cast<uint32_t>(first_block + block / wide_lanes + ahead / wide_lanes)),
        count_from(first_trial + lane + odd), hn::Set(du, round)};
  }
};

/// A sheet is 64 items in one trial.
struct AcrossItems {
  size_t first_block;
  uint32_t trial, round;
  HWY_INLINE Counters operator()(size_t block, size_t ahead, size_t odd) const {
    return {count_from(first_block + block + ahead + odd), hn::Set(du, trial), hn::Set(du, round)};
  }
};

struct Listed {
  DrawList list;
  HWY_INLINE Counters operator()(size_t block, size_t ahead, size_t odd) const {
    const size_t i = block + ahead + odd;
    return {hn::LoadU(du, list.item + i), hn::LoadU(du, list.trial + i),
            hn::LoadU(du, list.round + i)};
  }
};

template <size_t terms>
HWY_INLINE Floats polynomial(Floats x, const float (&coefficients)[terms]) {
  Floats sum = hn::Set(df, coefficients[0]);
#pragma GCC unroll 8
  for (size_t i = 1; i < terms; ++i) sum = hn::MulAdd(sum, x, hn::Set(df, coefficients[i]));
  return sum;
}

/// sqrt(-2 log u) for u = (bits / 2 + 1/2) / 2^31, which is never 0.
HWY_INLINE Floats radius(Words bits) {
  // -2 log(1 + f) / f on [sqrt(1/2) - 1, sqrt(2) - 1], interpolated at Chebyshev points.
  static constexpr float log_terms[] = {0.197907015F, -0.322524958F, 0.345564121F, -0.398266958F,
                                        0.499378139F, -0.66669212F,  1.0000075F,   -1.99999994F};
  const Floats scaled =
      hn::Add(hn::ConvertTo(df, hn::BitCast(di, hn::ShiftRight<1>(bits))), hn::Set(df, 0.5F));
  // Splits u into 2^exponent (1 + f) with 1 + f in [sqrt(1/2), sqrt(2)). Read as an integer, a
  // float is its exponent above its fraction. Less the bits of 2^31 sqrt(1/2), the upper part of
  // `scaled` is the exponent wanted, and the lower part is how far 1 + f lies above sqrt(1/2).
  constexpr int fraction_bits = 23;
  constexpr std::int32_t fraction_mask = (1 << fraction_bits) - 1;
  constexpr auto root_half = std::bit_cast<std::int32_t>(0.70710678F);
  constexpr auto scaled_root_half = std::bit_cast<std::int32_t>(0x1p31F * 0.70710678F);
  constexpr float minus_two_log_two = -1.38629436F;
  const auto shifted = hn::Sub(hn::BitCast(di, scaled), hn::Set(di, scaled_root_half));
  const Floats exponent = hn::ConvertTo(df, hn::ShiftRight<fraction_bits>(shifted));
  const auto mantissa =
      hn::Add(hn::And(shifted, hn::Set(di, fraction_mask)), hn::Set(di, root_half));
  const Floats f = hn::Sub(hn::BitCast(df, mantissa), hn::Set(df, 1.0F));
  return hn::Sqrt(
      hn::MulAdd(polynomial(f, log_terms), f, hn::Mul(exponent, hn::Set(df, minus_two_log_two))));
}

/// Box-Muller on each pair of rows. The angle spans a half turn, and its last bit mirrors it.
float* to_normals(const uint32_t* HWY_RESTRICT words, size_t sheets, Scratch& scratch) {
  // sin(t pi/2) / t and cos(t pi/2) as polynomials in t^2 on [0, 1], likewise interpolated.
  static constexpr float sine_terms[] = {0.000151671704F, -0.00467414384F, 0.0796899183F,
                                         -0.64596376F, 1.57079632F};
  static constexpr float cosine_terms[] = {0.000858134467F, -0.0208105152F, 0.253650674F,
                                           -1.2336982F, 0.999999953F};
  float* HWY_RESTRICT out = scratch.take<float>(sheets * sheet_size + wide_lanes);
  const size_t size = sheets * sheet_size;
  // Two short loops overlap their iterations better than one long one.
  for (size_t row = 0; row < size; row += 2 * wide_lanes) {
    for (size_t i = row; i < row + wide_lanes; i += width) {
      hn::Store(radius(hn::Load(du, words + i)), df, out + i);
    }
  }
  for (size_t row = 0; row < size; row += 2 * wide_lanes) {
    for (size_t i = row; i < row + wide_lanes; i += width) {
      const Floats r = hn::Load(df, out + i);
      const Words angle = hn::Load(du, words + i + wide_lanes);
      const Floats t = hn::Mul(hn::ConvertTo(df, hn::BitCast(di, angle)), hn::Set(df, 0x1p-31F));
      const Floats square = hn::Mul(t, t);
      // The angle's last bit, moved to the place of the sign, flips the radius.
      const Floats mirrored = hn::Xor(r, hn::BitCast(df, hn::ShiftLeft<31>(angle)));
      hn::Store(hn::Mul(mirrored, polynomial(square, cosine_terms)), df, out + i);
      hn::Store(hn::Mul(hn::Mul(r, t), polynomial(square, sine_terms)), df, out + i + wide_lanes);
    }
  }
  return out;
}

/// The sheets that cover some items, and the way from them to the items' own order.
struct Sheets {
  Sheets(const DrawAddress& address, size_t lane_count, size_t first, size_t items,
         Scratch& scratch)
      : lanes(lane_count),
        skipped(first % 4),
        count(divide_up((skipped + items) * lanes, sheet_size)),
        words(scratch.take<uint32_t>(count * sheet_size)) {
    if (lanes == wide_lanes) {
      generate(address, count, AcrossTrials{first / 4, address.first_trial, address.round}, words);
    } else {
      generate(address, count, AcrossItems{first / 4, address.first_trial, address.round}, words);
    }
  }

  template <class T>
  const T* in_item_order(const T* values, Scratch& scratch) const {
    if (lanes == wide_lanes) return values + skipped * wide_lanes;
    const hn::CappedTag<T, wide_lanes> d;
    T* out = scratch.take<T>(count * sheet_size + wide_lanes);
    for (size_t block = 0; block < count * wide_lanes; block += width) {
      const T* first = values + place_of(block);
      hn::StoreInterleaved4(hn::Load(d, first), hn::Load(d, first + wide_lanes),
                            hn::Load(d, first + 2 * wide_lanes),
                            hn::Load(d, first + 3 * wide_lanes), d, out + 4 * block);
    }
    return out + skipped;
  }

  size_t lanes, skipped, count;
  uint32_t* words;
};

/// When lanes are at different iterations they share no blocks, so only the acting ones get any.
/// It lists the blocks that they need, generates those, and scatters the numbers to their places.
/// A dimension of 1 is known at compile time, since each cell then has one block and one word.
template <size_t lanes, bool has_one_coordinate>
const float* normals_of_acting_lanes(const Tile& tile) {
  const size_t p = has_one_coordinate ? 1 : tile.shape.dimension;
  Scratch& scratch = tile.scratch;
  // An agent's words may begin at the last of a block's four.
  const size_t most_blocks_of_agent = divide_up(3 + p, 4);
  const DrawList list(tile.agents.count * lanes * most_blocks_of_agent, scratch);
  auto* cells = scratch.take<uint32_t>(tile.agents.count * lanes);
  uint32_t* listed = cells;
  for_each_acting_cell(tile,
                       [&](size_t cell) HWY_ATTR { *listed++ = static_cast<uint32_t>(cell); });
  const size_t acting = listed - cells;

  const size_t first_agent = tile.agents.first;
  const uint32_t first_trial = tile.draws.first_trial;
  const Round* iterations = tile.lane_iterations;
  const Round shared_iteration = tile.iteration;
  size_t blocks = 0;
  for (const uint32_t cell : std::span(cells, acting)) {
    const size_t first = (first_agent + cell / lanes) * p;
    const auto iteration = static_cast<uint32_t>(shared_iteration + iterations[cell]);
    const size_t count = has_one_coordinate ? 1 : divide_up(first % 4 + p, 4);
    for (size_t block = 0; block < count; ++block, ++blocks) {
      list.item[blocks] = static_cast<uint32_t>(first / 4 + block);
      list.trial[blocks] = first_trial + static_cast<uint32_t>(cell % lanes);
      list.round[blocks] = iteration;
    }
  }
  const size_t sheets = divide_up(blocks, wide_lanes);
  auto* words = scratch.take<uint32_t>(sheets * sheet_size);
  generate({tile.draws.noise_key}, sheets, Listed{list}, words);
  const float* normals = to_normals(words, sheets, scratch);

  auto* out = scratch.take<float>(tile.agents.count * p * lanes + wide_lanes);
  size_t block = 0;
  for (const uint32_t cell : std::span(cells, acting)) {
    const size_t skipped = (first_agent + cell / lanes) * p % 4;
    float* to = out + cell / lanes * p * lanes + cell % lanes;
    if constexpr (has_one_coordinate) {
      out[cell] = normals[place_of(block++) + skipped * wide_lanes];
      continue;
    }
    for (size_t word = skipped; word < skipped + p; ++word, to += lanes)
      *to = normals[place_of(block + word / 4) + word % 4 * wide_lanes];
    block += divide_up(skipped + p, 4);
  }
  return out;
}

constexpr hn::CappedTag<double, pack_size> dd;
constexpr hn::Rebind<std::int32_t, std::remove_const_t<decltype(dd)>> narrow;

HWY_INLINE auto load_signed(const uint32_t* words) {
  return hn::LoadU(narrow, reinterpret_cast<const std::int32_t*>(words));
}

/// (word + 1/2) / 2^32. Only signed words convert, so each is first lowered by 2^31.
HWY_INLINE auto open_uniforms(const uint32_t* words) {
  const auto lowered = hn::Xor(load_signed(words), hn::Set(narrow, INT32_MIN));
  return hn::MulAdd(hn::PromoteTo(dd, lowered), hn::Set(dd, 0x1p-32), hn::Set(dd, 0.5 + 0x1p-33));
}

/// factor * log u for each word's uniform number u, to the last bit or two, and quicker than by
/// Highway's. As in `radius`, u = 2^exponent m. Then log m = 2 (s + s^3/3 + s^5/5 + ...), where
/// s = (m - 1) / (m + 1) is below 0.172.
void scaled_logs(double factor, const uint32_t* words, size_t count, double* out) {
  const hn::RebindToUnsigned<std::remove_const_t<decltype(dd)>> bits;
  constexpr int fraction_bits = 52;
  constexpr auto one = std::bit_cast<std::uint64_t>(1.0);
  constexpr auto root_half = std::bit_cast<std::uint64_t>(1 / std::numbers::sqrt2);
  const auto shifted = [&](size_t i) HWY_ATTR {
    return hn::Add(hn::BitCast(bits, open_uniforms(words + i)), hn::Set(bits, one - root_half));
  };
  for (size_t i = 0; i < count; i += hn::MaxLanes(dd)) {
    const auto fraction =
        hn::And(shifted(i), hn::Set(bits, (std::uint64_t{1} << fraction_bits) - 1));
    const auto m = hn::BitCast(dd, hn::Add(fraction, hn::Set(bits, root_half)));
    hn::StoreU(hn::Div(hn::Sub(m, hn::Set(dd, 1)), hn::Add(m, hn::Set(dd, 1))), dd, out + i);
  }
  for (size_t i = 0; i < count; i += hn::MaxLanes(dd)) {
    // A whole number in the last bits of 2^52 adds itself to that.
    const auto raised =
        hn::Or(hn::BitCast(dd, hn::ShiftRight<fraction_bits>(shifted(i))), hn::Set(dd, 0x1p52));
    const auto exponent = hn::Sub(raised, hn::Set(dd, 0x1p52 + (one >> fraction_bits)));
    const auto s = hn::LoadU(dd, out + i);
    const auto square = hn::Mul(s, s);
    const auto fourth = hn::Mul(square, square);
    const auto pair = [&](double power) HWY_ATTR {
      return hn::MulAdd(square, hn::Set(dd, 2 / (power + 2)), hn::Set(dd, 2 / power));
    };
    const auto high = hn::MulAdd(hn::MulAdd(pair(17), fourth, pair(13)), fourth, pair(9));
    const auto series = hn::MulAdd(hn::MulAdd(high, fourth, pair(5)), fourth, pair(1));
    const auto log = hn::MulAdd(s, series, hn::Mul(exponent, hn::Set(dd, std::numbers::ln2)));
    hn::StoreU(hn::Mul(hn::Set(dd, factor), log), dd, out + i);
  }
}

}  // namespace

void to_instants(const TimeScale& time, std::span<const double> seconds, Instant* instants) {
  // No run lasts for 2^52 instants, and below that a whole number's bits are found by adding it.
  const double per_second = time.instants_per_second;
  for_each_vector<double>(seconds.size(), [=](auto d, size_t i) HWY_ATTR {
    const hn::RebindToSigned<decltype(d)> whole;
    const auto limit = hn::Set(d, 0x1p52);
    const auto count = hn::Floor(
        hn::Add(hn::Mul(hn::LoadU(d, &seconds[i]), hn::Set(d, per_second)), hn::Set(d, 0.5)));
    const auto found =
        hn::Sub(hn::BitCast(whole, hn::Add(count, limit)), hn::BitCast(whole, limit));
    const auto late = hn::IfThenElse(hn::RebindMask(whole, hn::Lt(count, hn::Set(d, HUGE_VAL))),
                                     hn::Set(whole, end_of_time / 2), hn::Set(whole, end_of_time));
    hn::StoreU(hn::IfThenElse(hn::RebindMask(whole, hn::Lt(count, limit)), found, late), whole,
               instants + i);
  });
}

void draw_events(const DrawAddress& address, size_t lanes, double chance, std::span<LaneMask> out) {
  Scratch& scratch = Scratch::of_this_thread();
  const Scratch::Frame frame(scratch);
  const Sheets sheets(address, lanes, 0, out.size(), scratch);
  const uint32_t* words = sheets.in_item_order(sheets.words, scratch);
  const auto last = static_cast<uint32_t>(std::ceil(chance * 0x1p32) - 1);
  if (lanes == 1) {
    for (size_t item = 0; item < out.size(); ++item) out[item] = words[item] <= last;
    return;
  }
  for (LaneMask& events : out) {
    events = 0;
    for (size_t lane = 0; lane < wide_lanes; lane += width, words += width) {
      std::uint64_t bits = 0;
      const Words drawn = hn::Load(du, words);
      hn::StoreMaskBits(du, hn::Eq(hn::Min(drawn, hn::Set(du, last)), drawn),
                        reinterpret_cast<std::uint8_t*>(&bits));
      events |= static_cast<LaneMask>(bits << lane);
    }
  }
}

std::array<const uint32_t*, 3> draw_blocks(PhiloxKey key, const DrawList& list, unsigned wanted,
                                           Scratch& scratch) {
  const size_t sheets = divide_up(list.count, wide_lanes);
  const size_t length = (sheets + 1) * wide_lanes;
  auto* out = scratch.take<uint32_t>(3 * length);
  const Scratch::Frame frame(scratch);
  auto* words = scratch.take<uint32_t>(sheets * sheet_size);
  const auto generate_from = [&](const auto& source) HWY_ATTR {
    if (wanted == DrawnWords::second)
      return generate<DrawnWords::second>({key}, sheets, source, out + length);
    generate({key}, sheets, source, words);
  };
  list.is_by_sheets ? generate_from(AcrossTrials{list.item[0], list.trial[0], list.round[0]})
                    : generate_from(Listed{list});
  for (size_t w = 0; w < 3 && wanted != DrawnWords::second; ++w) {
    for (size_t sheet = 0; (wanted >> w & 1) != 0 && sheet < sheets; ++sheet) {
      for (size_t i = 0; i < wide_lanes; i += width)
        hn::Store(hn::Load(du, words + sheet * sheet_size + w * wide_lanes + i), du,
                  out + w * length + sheet * wide_lanes + i);
    }
  }
  return {out, out + length, out + 2 * length};
}

void list_cells(const DrawList list, size_t first_item, size_t lanes, uint32_t first_trial,
                Round round) {
  const auto fill = [&](const auto source) HWY_ATTR {
    for (size_t i = 0; i < list.count; i += width) {
      const Counters counters = source(i / wide_lanes * wide_lanes, i % wide_lanes, 0);
      hn::Store(counters.item, du, list.item + i);
      if (list.is_by_sheets && i > 0) continue;
      hn::Store(counters.trial, du, list.trial + i);
      hn::Store(counters.round, du, list.round + i);
    }
  };
  if (lanes == 1) return fill(AcrossItems{first_item, first_trial, static_cast<uint32_t>(round)});
  fill(AcrossTrials{first_item, first_trial, static_cast<uint32_t>(round)});
}

void to_durations(const DurationSpec& duration, const uint32_t* first, const uint32_t* second,
                  size_t count, double* out) {
  const auto fill = [&](auto value_at) HWY_ATTR {
    for (size_t i = 0; i < count; i += hn::MaxLanes(dd)) hn::StoreU(value_at(i), dd, out + i);
  };
  if (duration.type == DurationSpec::Type::uniform) {
    const auto least = hn::Set(dd, duration.min);
    const auto range = hn::Set(dd, duration.max - duration.min);
    fill([&](size_t i)
             HWY_ATTR { return hn::Add(least, hn::Mul(range, open_uniforms(first + i))); });
  } else if (duration.type == DurationSpec::Type::exponential) {
    scaled_logs(-duration.scale, first, count, out);
  } else {
    scaled_logs(-2, first, count, out);
    for (size_t i = 0; i < count; ++i) {
      const float cosine =
          std::cos(static_cast<float>(std::numbers::pi * ((second[i] + 0.5) * 0x1p-32)));
      out[i] = duration.sigma * std::sqrt(out[i]) * static_cast<double>(cosine);
    }
    const auto bound = hn::Set(dd, 700);  // the range of Highway's Exp
    fill([&](size_t i) HWY_ATTR {
      return hn::Mul(hn::Set(dd, duration.scale),
                     hn::Exp(dd, hn::Clamp(hn::LoadU(dd, out + i), hn::Neg(bound), bound)));
    });
  }
}

void lose_from(std::int32_t threshold, const uint32_t* words, size_t count, double* out) {
  constexpr std::int32_t low_bits = (1 << 30) - 1;
  for (size_t i = 0; i < count; i += hn::MaxLanes(dd)) {
    const auto draws =
        hn::PromoteTo(dd, hn::And(load_signed(words + i), hn::Set(narrow, low_bits)));
    hn::StoreU(hn::IfThenElse(hn::Lt(draws, hn::Set(dd, threshold)), hn::LoadU(dd, out + i),
                              hn::Set(dd, HUGE_VAL)),
               dd, out + i);
  }
}

const uint32_t* draw_words(const DrawAddress& address, size_t lanes, size_t first, size_t count,
                           Scratch& scratch) {
  const Sheets sheets(address, lanes, first, count, scratch);
  return sheets.in_item_order(sheets.words, scratch);
}

const float* draw_normals(const Tile& tile) {
  const size_t p = tile.shape.dimension;
  if (tile.lane_iterations != nullptr) {
    const float* normals = nullptr;
    with_lanes(tile.shape.lanes, [&](auto lanes) HWY_ATTR {
      normals = p == 1 ? normals_of_acting_lanes<lanes, true>(tile)
                       : normals_of_acting_lanes<lanes, false>(tile);
    });
    return normals;
  }
  const Sheets sheets({tile.draws.noise_key, tile.draws.first_trial, tile.iteration_of(0, 0)},
                      tile.shape.lanes, tile.agents.first * p, tile.agents.count * p, tile.scratch);
  return sheets.in_item_order<float>(to_normals(sheets.words, sheets.count, tile.scratch),
                                     tile.scratch);
}

void draw_lognormals(const DrawAddress& address, float sigma, float* out) {
  Scratch& scratch = Scratch::of_this_thread();
  const Scratch::Frame frame(scratch);
  const Sheets sheet(address, 1, 0, lognormals_at_once, scratch);
  const float* normals = to_normals(sheet.words, sheet.count, scratch);
  for (size_t i = 0; i < lognormals_at_once; i += width) {
    hn::StoreU(hn::Exp(df, hn::Mul(hn::Set(df, sigma), hn::Load(df, normals + i))), df, out + i);
  }
}

void widen_and_scale(std::span<const float> values, double factor, double* HWY_RESTRICT out) {
  for (const float value : values) *out++ = factor * static_cast<double>(value);
}

}  // namespace edas::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edas {

const std::uint32_t* draw_words(const DrawAddress& address, std::size_t lanes, std::size_t first,
                                std::size_t count, Scratch& scratch) {
  return EDAS_KERNEL(draw_words)(address, lanes, first, count, scratch);
}

void draw_events(const DrawAddress& address, std::size_t lanes, double chance,
                 std::span<LaneMask> out) {
  EDAS_KERNEL(draw_events)(address, lanes, chance, out);
}

std::array<const std::uint32_t*, 3> draw_blocks(PhiloxKey key, const DrawList& list,
                                                unsigned wanted, Scratch& scratch) {
  return EDAS_KERNEL(draw_blocks)(key, list, wanted, scratch);
}

DrawList list_cells(AgentRange items, std::size_t lanes, std::uint32_t first_trial, Round round,
                    Scratch& scratch) {
  DrawList list(items.count * lanes, scratch);
  list.is_by_sheets = lanes == wide_lanes;
  EDAS_KERNEL(list_cells)(list, items.first, lanes, first_trial, round);
  return list;
}

void to_durations(const DurationSpec& duration, const std::uint32_t* first,
                  const std::uint32_t* second, std::size_t count, double* out) {
  EDAS_KERNEL(to_durations)(duration, first, second, count, out);
}

void lose_from(std::int32_t threshold, const std::uint32_t* words, std::size_t count, double* out) {
  EDAS_KERNEL(lose_from)(threshold, words, count, out);
}

void to_instants(const TimeScale& time, std::span<const double> seconds, Instant* instants) {
  EDAS_KERNEL(to_instants)(time, seconds, instants);
}

const float* draw_normals(const Tile& tile) { return EDAS_KERNEL(draw_normals)(tile); }

void draw_lognormals(const DrawAddress& address, float sigma, float* out) {
  EDAS_KERNEL(draw_lognormals)(address, sigma, out);
}

void widen_and_scale(std::span<const float> values, double factor, double* out) {
  EDAS_KERNEL(widen_and_scale)(values, factor, out);
}

}  // namespace edas
#endif
