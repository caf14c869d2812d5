using System.Runtime.CompilerServices;

namespace Moho.Tomography.Forward;

/// <summary>
/// Solves the factored eikonal equation (Fomel, Luo and Zhao 2009) to second order, a column at a time. Waves on a profile run mostly
/// away from the source, so one outward sweep nearly finishes the job, and columns are revisited only where a wave turns back.
/// Upwind neighbours are chosen by the direction of the ray and not by the order of arrival, which fast marching relies on and
/// which is wrong on a sheared grid.
/// </summary>
internal sealed class EikonalSweeper
{
    private const int MostRounds = 12;

    // A fall in time by less than this fraction is kept, but is not worth another sweep.
    private const double Negligible = 2e-6;

    private RowTerm[] terms = [];

    /// <summary>Spreads the seeded times through the field, starting between two columns.</summary>
    /// <param name="openRows">For each column, how many rows from the top may change; null for all.</param>
    public void Solve(TimeField field, int leftStart, int rightStart, int[]? openRows = null)
    {
        terms = terms.Length < field.Medium.Rows ? new RowTerm[field.Medium.Rows] : terms;
        var (first, last) = (field.FirstColumn, field.LastColumn);
        var unseenByRight = new bool[field.Medium.Columns];
        var unseenByLeft = new bool[field.Medium.Columns];
        void Visit(int column, int heading)
        {
            var unseen = heading > 0 ? unseenByRight : unseenByLeft;
            if (heading == 0 || unseen[column - heading])
            {
                unseen[column - heading] = false;
                if (Relax(field, column, heading, openRows?[column] ?? field.Medium.Rows) || heading == 0)
                {
                    unseenByRight[column] = unseenByLeft[column] = true;
                }
            }
        }

        Visit(leftStart, 0);
        Visit(rightStart, 0);
        for (var round = 0; round < MostRounds; round++)
        {
            for (var column = (round == 0 ? leftStart : first) + 1; column <= last; column++)
            {
                Visit(column, 1);
            }

            for (var column = last - 1; column >= first; column--)
            {
                Visit(column, -1);
            }

            if (!unseenByRight.AsSpan(first, last - first).Contains(true))
            {
                break;
            }
        }
    }

    /// <summary>Lowers a column's times with waves that come from one side (heading +1 from the left, 0 from neither).</summary>
    private bool Relax(TimeField field, int column, int heading, int openRows)
    {
        var (isReached, fell) = AlongRows(field, column, heading, openRows);
        return (isReached || heading == 0) && (fell | AlongColumn(field, column, 1, openRows) | AlongColumn(field, column, -1, openRows));
    }

    /// <summary>Tries the wave that runs exactly along each row, and keeps the derivative along the row for the next stage.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (bool IsReached, bool Fell) AlongRows(TimeField field, int column, int heading, int openRows)
    {
        var medium = field.Medium;
        double[] factors = field.Factors, distances = field.Distances, velocities = medium.Velocities, top = medium.Top, below = medium.Below.Nodes;
        int near = column - heading, far = near - heading, back = heading * medium.Rows;
        var hasFar = heading != 0 && far >= field.FirstColumn && far <= field.LastColumn;
        var inverseStep = heading == 0 ? 0 : medium.X.InverseSteps[Math.Min(column, near)];
        var stencil = heading > 0 ? medium.X.Forward[column] : medium.X.Backward[column];

        // The slope is differenced just as the time is, so that a plane wave is exact under any topography.
        var firstSlope = (top[column] - top[near]) * inverseStep;
        var secondSlope = hasFar ? stencil.Here * top[column] - stencil.Near * top[near] + stencil.Far * top[far] : 0;
        double firstStretch = Math.Sqrt(1 + firstSlope * firstSlope), secondStretch = Math.Sqrt(1 + secondSlope * secondSlope);
        double firstSine = firstSlope / firstStretch, secondSine = secondSlope / secondStretch;
        var rise = Math.Abs(top[column] - top[near]);
        var factored = field.IsFactored ? 1.0 : 0;
        double offset = heading * (medium.X.Nodes[column] - field.Origin.X), height = top[column] - field.Origin.Z;
        bool isReached = false, fell = false;
        for (int row = 0, node = column * medium.Rows; row < openRows; row++, node++)
        {
            ref var term = ref terms[row];
            double distance = distances[node], slowness = 1 / velocities[node];
            var inverseDistance = distance > 0 ? factored / distance : 0;
            term = new() { Slowness = slowness, DistanceByDepth = (height + below[row]) * inverseDistance };
            var nearTime = factors[node - back] * distances[node - back];
            if (heading == 0 || !(nearTime < factors[node] * distance + rise * slowness))
            {
                continue;
            }

            var isSecond = hasFar && factors[node - 2 * back] * distances[node - 2 * back] <= nearTime;
            term.Slope = isSecond ? secondSlope : firstSlope;
            term.Grazing = slowness * (isSecond ? secondSine : firstSine);
            term.Gain = distance * (isSecond ? stencil.Here : inverseStep) + offset * inverseDistance + term.Slope * term.DistanceByDepth;
            term.Known = distance * (isSecond ? stencil.Near * factors[node - back] - stencil.Far * factors[node - 2 * back] : inverseStep * factors[node - back]);
            if (term.Gain > 0)
            {
                isReached = true;
                fell |= Lower(ref factors[node], (slowness * (isSecond ? secondStretch : firstStretch) + term.Known) / term.Gain);
            }
        }

        return (isReached, fell);
    }

    /// <summary>Tries waves that cross the rows downward (heading +1) or upward.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool AlongColumn(TimeField field, int column, int heading, int openRows)
    {
        var rows = field.Medium.Rows;
        var factors = field.Factors.AsSpan(column * rows, rows);
        var distances = field.Distances.AsSpan(column * rows, rows);
        var inverseSteps = field.Medium.Below.InverseSteps;
        var stencils = heading > 0 ? field.Medium.Below.Forward : field.Medium.Below.Backward;
        var fell = false;
        for (var row = heading > 0 ? 1 : Math.Min(openRows, rows - 1) - 1; (uint)row < (uint)openRows; row += heading)
        {
            ref readonly var term = ref terms[row];
            int near = row - heading, far = near - heading;
            double distance = distances[row], nearTime = factors[near] * distances[near], inverseStep = inverseSteps[Math.Min(row, near)];

            // A ray crosses the rows this way only if time grows faster in this direction than for a ray along the row.
            var grazing = heading * term.Grazing;
            if (!((factors[row] * distance - nearTime) * inverseStep > grazing - 0.02 * term.Slowness))
            {
                continue;
            }

            var isSecond = (uint)far < (uint)rows && (nearTime - factors[far] * distances[far]) * inverseSteps[Math.Min(near, far)] >= grazing;
            var gain = distance * (isSecond ? stencils[row].Here : inverseStep) + heading * term.DistanceByDepth;
            var known = distance * (isSecond ? stencils[row].Near * factors[near] - stencils[row].Far * factors[far] : inverseStep * factors[near]);
            if (gain > 0 && gain * factors[row] - known > grazing)
            {
                fell |= Lower(ref factors[row], Crossing(term, heading * term.Slope, gain, known));
            }
        }

        return fell;
    }

    /// <summary>The factor for a wave from between the row and the column, or straight along the column if there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Crossing(in RowTerm term, double slope, double gain, double known)
    {
        if (term.Gain > 0)
        {
            double levelGain = term.Gain - slope * gain, levelKnown = term.Known - slope * known;
            double squares = levelGain * levelGain + gain * gain, cross = levelGain * known - gain * levelKnown;
            var inverse = 1 / squares;
            var factor = (levelGain * levelKnown + gain * known + Math.Sqrt(term.Slowness * term.Slowness * squares - cross * cross)) * inverse;
            var horizontal = levelGain * factor - levelKnown;
            if (horizontal >= 0 && gain * factor - known >= slope * horizontal)
            {
                return factor;
            }
        }

        return (term.Slowness + known) / gain;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Lower(ref double factor, double candidate)
    {
        var matters = candidate < factor * (1 - Negligible);
        factor = double.MinNative(candidate, factor);
        return matters;
    }

    /// <summary>The derivative of time along a row is Gain × factor - Known. A gain of zero means that no wave comes that way.</summary>
    private struct RowTerm
    {
        public double Gain;
        public double Known;
        public double Slope;
        public double Grazing;
        public double Slowness;
        public double DistanceByDepth;
    }
}
