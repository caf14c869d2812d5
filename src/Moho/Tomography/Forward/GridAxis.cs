using System.Runtime.CompilerServices;

namespace Moho.Tomography.Forward;

/// <summary>A one-sided derivative: Here × f(node) - Near × f(one back) + Far × f(two back).</summary>
internal readonly record struct Stencil(double Here, double Near, double Far);

/// <summary>Rising, unevenly spaced nodes, with what the solver needs of their spacing worked out once.</summary>
internal sealed class GridAxis
{
    public GridAxis(double[] nodes)
    {
        Nodes = nodes;
        Last = nodes[^1];
        InverseSteps = new double[nodes.Length - 1];
        for (var i = 0; i < InverseSteps.Length; i++)
        {
            InverseSteps[i] = 1 / (nodes[i + 1] - nodes[i]);
        }

        Forward = new Stencil[nodes.Length];
        Backward = new Stencil[nodes.Length];
        for (var i = 2; i < nodes.Length; i++)
        {
            double first = nodes[i - 1] - nodes[i - 2], second = nodes[i] - nodes[i - 1];
            Forward[i] = SecondOrder(second, first);
            Backward[i - 2] = SecondOrder(first, second);
        }
    }

    public double[] Nodes { get; }

    public double Last { get; }

    public double[] InverseSteps { get; }

    /// <summary>Second-order stencils for a wave that travels towards higher indices.</summary>
    public Stencil[] Forward { get; }

    public Stencil[] Backward { get; }

    /// <summary>Walks the index to the interval that holds the value, and returns the fraction along it, clamped at the ends.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Find(double value, ref int index)
    {
        var nodes = Nodes;
        var i = index;
        while (value < nodes[i] && i > 0)
        {
            i--;
        }

        while (value > nodes[i + 1] && i + 2 < nodes.Length)
        {
            i++;
        }

        index = i;
        return double.MinNative(1, double.MaxNative(0, (value - nodes[i]) * InverseSteps[i]));
    }

    private static Stencil SecondOrder(double near, double far) => new((2 * near + far) / (near * (near + far)), (near + far) / (near * far), near / (far * (near + far)));
}
