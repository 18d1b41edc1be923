# The shape of a .pg file. Spelling, letter case and what an annotation may take are checked in
# src/language, where an error gets a better message and does not hide the errors after it.
# Lists are left-recursive, which an Earley parser reads in linear time.

@preprocessor typescript
@{%
import * as list from "../chain.js";
import * as build from "./builders.js";

// Tells nearley to match %name by token type. The parser is handed its tokens at run time.
const lexer = { has: () => true };
%}
@lexer lexer

declarations ->
    null                      {% list.empty %}
  | declarations declaration  {% list.append %}

declaration ->
    "interface" %word header body                 {% build.declaration %}
  | "node" %word header body                      {% build.declaration %}
  | "edge" %word ":" %word "->" %word header body {% build.edge %}
  | "edge" %word ":" %word "->" %word header      {% build.edge %}

header ->
    null                            {% list.empty %}
  | header annotation               {% list.append %}
  | header "implements" interfaces  {% build.appendImplements %}

interfaces ->
    %word                 {% list.first %}
  | interfaces "," %word  {% list.appendSeparated %}

body -> "{" members "}"  {% build.body %}

# Members are a flat list: which property or type an annotation belongs to depends on the layout.
members ->
    null                                          {% list.empty %}
  | members %word ":" type                        {% build.appendProperty %}
  | members annotation                            {% list.append %}
  | members %constraintName "(" arguments ")"     {% build.appendConstraint %}
  | members ","                                   {% build.appendComma %}

type ->
    plainType      {% id %}
  | plainType "?"  {% build.optional %}

plainType ->
    %word                          {% build.namedType %}
  | %word "(" %number ")"          {% build.sizedType %}
  | %word "(" %number "," arguments ")" {% build.sizedTypeWithOptions %}
  | "[" type "]"                   {% build.listType %}
  | "enum" "(" enumValues ")"      {% build.enumType %}

enumValues ->
    null             {% build.emptyEnum %}
  | enumList         {% build.enumValues %}
  | enumList ","     {% build.enumValues %}

enumList ->
    %enumValue               {% list.first %}
  | enumList "," %enumValue  {% list.appendSeparated %}

annotation ->
    %constraintName                     {% build.bareAnnotation %}
  | %annotationName                     {% build.bareAnnotation %}
  | %annotationName "(" arguments ")"   {% build.annotation %}

arguments ->
    argument                {% list.first %}
  | arguments "," argument  {% list.appendSeparated %}

argument ->
    value                 {% id %}
  | %annotationName       {% build.value %}
  | %word "=" value       {% build.option %}
  | %word ":" value       {% build.option %}
  | %number ".."          {% build.range %}
  | %number ".." %number  {% build.range %}
  | %number ".." "*"      {% build.range %}
  | ".." %number          {% build.rangeUpTo %}

value ->
    %word    {% build.value %}
  | %string  {% build.value %}
  | %number  {% build.value %}
