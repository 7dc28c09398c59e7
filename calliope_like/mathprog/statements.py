"""Parses the statements of a MathProg model file. `parser` reads the expressions in them."""

from calliope_like.language.limits import deep_stack
from calliope_like.mathprog.comments import Span, descriptions
from calliope_like.mathprog.parser import COMPARISONS, Parser
from calliope_like.mathprog.scanner import END, scan
from calliope_like.mathprog.syntax import Declaration, Indexing, Kind, ModelFile, Operation, width_of

OUTPUT_WORDS = ("printf", "display")
WIDEST_MEMBER = 20


def parse_model(text: str, file: str) -> ModelFile:
    """Return the statements of the model section of `text`. `file` names it in errors."""
    scanned = scan(text, file)
    reader = _StatementReader(scanned.tokens, file)
    with deep_stack():
        reader.read()
    for declaration, description in descriptions(reader.spans, scanned).items():
        declaration.description = declaration.description or description
    return ModelFile(file, list(reader.spans), reader.output_lines, reader.later_names, scanned.data_offset)


class _StatementReader(Parser):
    """Reads one statement after another, up to `solve`."""

    def read(self) -> None:
        self.spans: dict[Declaration, Span] = {}
        self.output_lines: list[int] = []
        self.later_names: dict[str, str] = {}
        while not self.sees(END):
            if self.sees("solve") and self.sees(";", ahead=1):
                self.position += 2
                self._pass_over_the_rest()
                return
            start = self.position
            with self.scope():
                if declaration := self._statement(Indexing()):
                    self.spans[declaration] = Span(start, self.position)

    def _pass_over_the_rest(self) -> None:
        """Note where output starts, and the names that only it needs."""
        if not self.sees(END):
            self.output_lines.append(self.peek().line)
        while not self.sees(END):
            if self.sees(";", "}", ahead=-1) and self.sees("set", "param") and self.peek(1).kind == "name":
                self.later_names[self.peek(1).text] = self.peek().text
            self.position += 1

    def _statement(self, loops: Indexing) -> Declaration | None:
        """Read one statement inside the `for` statements whose indexing is `loops`."""
        if self.sees(*OUTPUT_WORDS):
            self._pass_over_output()
        elif self.sees("for"):
            self._loop(loops)
        elif self.sees("check"):
            return self._check(loops)
        elif loops.entries:
            raise self.unexpected("`check`, `display`, `printf` or `for` inside a `for`")
        elif self.sees("table"):
            self._table()
        else:
            return self._definition()
        return None

    def _pass_over_output(self) -> None:
        self.output_lines.append(self.peek().line)
        while not self.sees(";", END):
            self.position += 1
        self.expect(";")

    def _table(self) -> None:
        start = self.position
        self._pass_over_output()
        words = [token.text for token in self.tokens[start + 2 : self.position] if token.kind == "name"]
        if "OUT" not in words:
            name = self.tokens[start + 1]
            cause = f"`table {name.text}` reads data from a file or a database, which cannot be translated."
            raise self.fault(f"{cause} Give that data in a data file or under `data_tables`.", name.line)

    def _loop(self, outer: Indexing) -> None:
        """Read a `for` statement. A check in it counts as one over the loop's indices."""
        self.take()
        with self.scope(), self.nested():
            loops = _joined(outer, self.indexing())
            self.accept(":")
            is_block = bool(self.accept("{"))
            while not (is_block and self.accept("}")):
                start = self.position
                with self.scope():
                    if declaration := self._statement(loops):
                        self.spans[declaration] = Span(start, self.position)
                if not is_block:
                    return

    def _check(self, loops: Indexing) -> Declaration:
        line = self.take().line
        domain = _joined(loops, self.indexing()) if self.sees("{") else loops
        self.accept(":")
        check = Declaration("check", "check", line, domain=domain, body=self.condition())
        self.expect(";")
        return check

    def _definition(self) -> Declaration:
        if self.accept("set"):
            return self._set()
        if self.accept("param"):
            return self._parameter()
        if self.accept("var"):
            return self._variable()
        if sense := self.accept("minimize", "maximize"):
            objective = self._head("objective")
            objective.flags.add(sense)
            self.expect(":")
            objective.body = self.value()
            self.expect(";")
            return objective
        if self.sees("subject", "subj") and self.sees("to", ahead=1):
            self.position += 2
        elif not self.accept("s.t.") and not (self.peek().kind == "name" and self._sees_rest_of_head()):
            raise self.unexpected("a statement such as `set`, `param`, `var` or `s.t.`")
        return self._constraint()

    def _sees_rest_of_head(self) -> bool:
        return self.sees(":", "{", ahead=1) or self.peek(1).kind == "text"

    def _head(self, kind: Kind) -> Declaration:
        """Read a name, and any alias and domain, and declare it."""
        if self.peek().kind != "name":
            raise self.unexpected("a name")
        name = self.take()
        if name.text in self.declared:
            cause = f"`{name.text}` was declared already, on line {self.declared[name.text].line}."
            raise self.fault(cause, name.line)
        declaration = Declaration(kind, name.text, name.line)
        if self.peek().kind == "text":
            declaration.description = self.take().text
        if self.sees("{"):
            declaration.domain = self.indexing()
        self.declared[name.text] = declaration
        return declaration

    def _ends(self) -> bool:
        """Take the `;` that ends a statement and return True, or else any comma before its next attribute."""
        if self.accept(";"):
            return True
        self.accept(",")
        return False

    def _set(self) -> Declaration:
        declaration = self._head("set")
        widths = []
        while not self._ends():
            line = self.peek().line
            word = self.accept("dimen", "within", "in", ":=", "default", "==")
            if word is None:
                raise self.unexpected("`dimen`, `within`, `:=`, `default` or `;`")
            if word == "dimen":
                if not (self.peek().text.isdigit() and 1 <= int(self.peek().text[:9]) <= WIDEST_MEMBER):
                    raise self.unexpected(f"a whole number from 1 to {WIDEST_MEMBER}")
                widths.append(int(self.take().text))
                declaration.width = widths[0]
                continue
            members = self.set_expression()
            widths.append(width_of(members))
            declaration.width = widths[0]
            self.require_width(members, declaration.width, line)
            if word in ("within", "in"):
                declaration.restrictions.append(("within", members))
            elif word == "default":
                declaration.default = members
            else:
                declaration.body = members
        return declaration

    def _parameter(self) -> Declaration:
        declaration = self._head("param")
        while not self._ends():
            line = self.peek().line
            if flag := self.accept("integer", "binary", "logical", "symbolic"):
                declaration.flags.add("binary" if flag == "logical" else flag)
            elif operator := self.accept(*COMPARISONS):
                declaration.restrictions.append((operator, self.value()))
            elif self.accept("in"):
                members = self.set_expression()
                self.require_width(members, 1, line)
                declaration.restrictions.append(("in", members))
            elif self.accept(":="):
                declaration.body = self.value()
            elif self.accept("default"):
                declaration.default = self.value()
            else:
                raise self.unexpected("`:=`, `default`, a condition on its values or `;`")
        return declaration

    def _variable(self) -> Declaration:
        declaration = self._head("var")
        while not self._ends():
            if flag := self.accept("integer", "binary", "logical"):
                declaration.flags.add("binary" if flag == "logical" else flag)
            elif operator := self.accept(">=", "<=", "=="):
                declaration.restrictions.append((operator, self.value()))
            else:
                raise self.unexpected("`integer`, `binary`, a bound or `;`")
        return declaration

    def _constraint(self) -> Declaration:
        """Read `a <= b`, or `a <= b <= c`, which becomes an operation with three operands."""
        constraint = self._head("constraint")
        self.expect(":")
        sides = [self.value()]
        self.accept(",")
        operator = self.accept("<=", ">=", "==")
        if operator is None:
            raise self.unexpected("`<=`, `>=` or `=`")
        sides.append(self.value())
        self.accept(",")
        if operator != "==" and self.accept(operator):
            sides.append(self.value())
        self.expect(";")
        constraint.body = Operation(operator, tuple(sides), constraint.line)
        return constraint


def _joined(outer: Indexing, inner: Indexing) -> Indexing:
    """Return the indexing that has the indices of both, where both predicates hold."""
    predicate = outer.predicate or inner.predicate
    if outer.predicate and inner.predicate:
        predicate = Operation("and", (outer.predicate, inner.predicate), 0)
    return Indexing((*outer.entries, *inner.entries), predicate)
