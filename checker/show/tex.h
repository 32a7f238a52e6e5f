// Turns any text into LaTeX that pdflatex sets as that text, with its standard fonts.
#ifndef WARRANT_TEX_H
#define WARRANT_TEX_H

#include <stddef.h>
#include <stdio.h>

// For text mode. A character that the fonts lack is written as its code point.
void tex_write(FILE *out, const char *text, size_t length);

#endif
