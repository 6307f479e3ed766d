#include "modular/learned_plan.hpp"

#include <numeric>

#include "modular/checkpoint.hpp"
#include "modular/primes.hpp"

namespace escalier::modular {
namespace {

using kernels::ByteReader;
using kernels::ByteWriter;
using kernels::require_saved;

void put_image(ByteWriter& writer, Residue prime, const kernels::Image& image) {
  writer.put(prime);
  writer.put(std::uint8_t{image.has_value()});
  if (image) {
    writer.put(*image);
  }
}

std::pair<Residue, kernels::Image> next_image(ByteReader& reader, std::size_t size) {
  const auto prime = reader.next<Residue>();
  require_saved(prime >> 31 == 0 && is_prime(prime));
  if (reader.next<std::uint8_t>() == 0) {
    return {prime, std::nullopt};
  }
  auto image = reader.next<kernels::Buffer<Residue>>();
  require_saved(image.size() == size &&
                std::ranges::all_of(image, [&](Residue value) { return value < prime; }));
  return {prime, std::move(image)};
}

}  // namespace

std::string LearnedPlan::write(const ImageSource& source) const {
  return ByteWriter::collect([&](ByteWriter& writer) {
    writer.put(learned.lengths);
    put_image(writer, first, learned.image);
    put_image(writer, fresh, independent);
    source.save(writer);
  });
}

LearnedPlan LearnedPlan::read(std::string_view bytes, ImageSource& source) {
  ByteReader reader(bytes);
  LearnedPlan plan;
  reader.get(plan.learned.lengths);
  const std::vector<std::size_t>& lengths = plan.learned.lengths;
  require_saved(
      std::ranges::all_of(lengths, [&](std::size_t length) { return length <= bytes.size(); }));
  const std::size_t size = std::accumulate(lengths.begin(), lengths.end(), std::size_t{0});
  auto [first, image] = next_image(reader, size);
  std::tie(plan.fresh, plan.independent) = next_image(reader, size);
  require_saved(image && first != plan.fresh);
  plan.first = first;
  plan.learned.image = std::move(*image);
  source.load(reader, lengths);
  return plan;
}

std::uint64_t LearnedPlan::identity() const {
  ByteWriter writer;
  writer.put(learned.lengths);
  put_image(writer, first, learned.image);
  return checksum(writer.take());
}

std::string Batch::write() const {
  return ByteWriter::collect([&](ByteWriter& writer) {
    writer.put(std::uint64_t{primes.size()});
    for (std::size_t i = 0; i < primes.size(); ++i) {
      put_image(writer, primes[i], images[i]);
    }
  });
}

Batch Batch::read(std::string_view bytes, std::size_t image_size) {
  ByteReader reader(bytes);
  Batch batch;
  for (auto count = reader.next<std::uint64_t>(); count > 0; --count) {
    std::tie(batch.primes.emplace_back(), batch.images.emplace_back()) =
        next_image(reader, image_size);
  }
  return batch;
}

}  // namespace escalier::modular
