// A checked program in memory.
#include "checker/search/certificate.h"

void certificate_free(Certificate *certificate) {
  for (size_t i = 0; i < certificate->claims.count; i++) {
    const Claim *claim = &certificate->claims.items[i];
    free(claim->kind);
    free(claim->statement);
    free(claim->value);
    free(claim->message);
  }
  free(certificate->claims.items);
  proof_free(&certificate->proof);
  *certificate = (Certificate){0};
}
