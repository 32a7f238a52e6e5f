// Turns any text into LaTeX. Only letters, digits and a few harmless signs pass through unchanged.
#include "checker/show/tex.h"

#include "checker/base/text.h"

#include <string.h>

// Each character, then its form in math mode, then a space.
static const char symbols[] =
    "<< >> || \\\\backslash {\\{ }\\} ~\\sim *\\ast '{}' "
    "α\\alpha β\\beta γ\\gamma δ\\delta ε\\varepsilon ζ\\zeta η\\eta θ\\theta ι\\iota κ\\kappa "
    "λ\\lambda "
    "μ\\mu µ\\mu ν\\nu ξ\\xi π\\pi ρ\\rho σ\\sigma ς\\varsigma τ\\tau υ\\upsilon φ\\varphi χ\\chi "
    "ψ\\psi "
    "ω\\omega Γ\\Gamma Δ\\Delta Θ\\Theta Λ\\Lambda Ξ\\Xi Π\\Pi Σ\\Sigma Υ\\Upsilon Φ\\Phi Ψ\\Psi "
    "Ω\\Omega "
    "⊢\\vdash ⊣\\dashv ⊨\\vDash ⊩\\Vdash ⊤\\top ⊥\\bot ∅\\emptyset ∀\\forall ∃\\exists ¬\\neg "
    "∧\\wedge ∨\\vee "
    "∈\\in ∉\\notin ∋\\ni ⊂\\subset ⊃\\supset ⊆\\subseteq ⊇\\supseteq ∪\\cup ∩\\cap ⊎\\uplus "
    "∖\\setminus "
    "⊑\\sqsubseteq ⊒\\sqsupseteq ⊏\\sqsubset ⊔\\sqcup ⊓\\sqcap ≤\\leq ≥\\geq ≠\\neq ≡\\equiv "
    "≢\\not\\equiv "
    "≈\\approx ≃\\simeq ≅\\cong ∼\\sim ≐\\doteq ≜\\triangleq ≺\\prec ≻\\succ ≼\\preceq ⪯\\preceq "
    "≪\\ll "
    "⋖\\lessdot ◁\\lhd ▷\\rhd ⊲\\lhd ⊳\\rhd ▹\\triangleright ◃\\triangleleft ⊴\\unlhd ⊗\\otimes "
    "⊕\\oplus "
    "⊙\\odot ×\\times −- ·\\cdot •\\bullet ∘\\circ ∙\\bullet ⋆\\star ⋄\\diamond ◇\\Diamond □\\Box "
    "∞\\infty "
    "→\\rightarrow ←\\leftarrow ↑\\uparrow ↓\\downarrow ↔\\leftrightarrow ⟶\\longrightarrow "
    "↦\\mapsto "
    "⟼\\longmapsto ⇒\\Rightarrow ⇐\\Leftarrow ⇔\\Leftrightarrow ⟹\\Longrightarrow ⇓\\Downarrow "
    "⇑\\Uparrow "
    "⇛\\Rrightarrow ↝\\leadsto ⇝\\leadsto ↪\\hookrightarrow ↠\\twoheadrightarrow ⇀\\rightharpoonup "
    "↾\\upharpoonright ↣\\rightarrowtail ⇉\\rightrightarrows ⇢\\dashrightarrow ⟨\\langle ⟩\\rangle "
    "⟦[\\![ ⟧]\\!] "
    "⌊\\lfloor ⌋\\rfloor ⌈\\lceil ⌉\\rceil ∥\\parallel ‖\\| ∣\\mid …\\ldots ⋯\\cdots ′{}' ℓ\\ell "
    "∝\\propto "
    "≔:= ∷:: ✓\\checkmark ✗\\times †\\dagger ∗\\ast ⋈\\bowtie ≮\\nless ≰\\nleq ⊬\\nvdash "
    "↛\\nrightarrow "
    "₀{}_0 ₁{}_1 ₂{}_2 ₃{}_3 ₄{}_4 ₅{}_5 ₆{}_6 ₇{}_7 ₈{}_8 ₉{}_9 ⁺{}^+ ¹{}^1 ²{}^2 ³{}^3 "
    "ₐ{}_a ₑ{}_e ₒ{}_o ₓ{}_x ₕ{}_h ₖ{}_k ₗ{}_l ₘ{}_m ₙ{}_n ₚ{}_p ₛ{}_s ₜ{}_t ᵢ{}_i ᵣ{}_r ᵥ{}_v ";

static const char *math_form(const char *character, size_t length) {
  for (const char *entry = symbols; *entry; entry += strcspn(entry, " ") + 1)
    if (!strncmp(entry, character, length)) return entry + length;
  return NULL;
}

// The Latin-1 letters that LaTeX builds from its standard fonts.
static bool is_accented(uint32_t c) {
  return c >= 0xc0 && c <= 0xff && (c | 0x20) != 0xf0 && (c | 0x20) != 0xf7 && (c | 0x20) != 0xfe;
}

void tex_write(FILE *out, const char *text, size_t length) {
  for (const char *end = text + length; text < end;) {
    uint32_t c = 0;
    size_t size = text_decode(text, (size_t)(end - text), &c);
    bool is_plain = (c >= '0' && c <= '9') || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z') ||
                    (c && c < 0x80 && strchr("()+,./:;=!?@", (int)c));
    const char *math = is_plain || c == ' ' || !size ? NULL : math_form(text, size);
    if (size && (is_plain || is_accented(c)))
      fwrite(text, 1, size, out);
    else if (math)
      fprintf(out, "$%.*s$", (int)strcspn(math, " "), math);
    else if (c == ' ' || c == 0xa0)
      fputs("\\ ", out);
    else if (c == '[' || c == ']' || c == '-')
      fprintf(out, "{%c}{}", (int)c);
    else if (c > ' ' && c < 0x7f)
      fprintf(out, "{\\ttfamily\\char%u}", c);
    else
      fprintf(out, "{\\ttfamily U+%04X}", c);
    text += size ? size : 1;
  }
}
