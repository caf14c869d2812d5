namespace Moho.Inversion;

/// <summary>A matrix known only by what it does to vectors.</summary>
internal interface ILinearOperator
{
    int Rows { get; }

    int Columns { get; }

    /// <summary>result = A × vector.</summary>
    void Multiply(ReadOnlySpan<double> vector, Span<double> result);

    /// <summary>result = Aᵀ × vector.</summary>
    void MultiplyTransposed(ReadOnlySpan<double> vector, Span<double> result);
}
