import { Box, Text } from "ink";
import type { ReactElement } from "react";
import { clipLine, type Line } from "../view/line.js";

interface RowProps {
  readonly line: Line;
  readonly color: boolean;
}

function Row({ line, color }: RowProps): ReactElement {
  const parts = line.map(({ text, dim, ...style }, index) =>
    color ? (
      <Text key={index} dimColor={dim} {...style}>
        {text}
      </Text>
    ) : (
      text
    ),
  );
  return (
    <Box height={1} flexShrink={0}>
      <Text wrap="truncate">{parts}</Text>
    </Box>
  );
}

interface RowsProps {
  readonly lines: readonly Line[];
  readonly width: number;
  readonly height?: number;
  readonly color: boolean;
}

/** A block of fixed size. Lines are cut to its width, and never wrap. */
export function Rows({ lines, width, height = lines.length, color }: RowsProps): ReactElement {
  return (
    <Box flexDirection="column" width={width} height={height} flexShrink={0}>
      {lines.slice(0, height).map((line, index) => (
        <Row key={index} line={clipLine(line, width)} color={color} />
      ))}
    </Box>
  );
}
